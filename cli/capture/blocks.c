#include "blocks.h"

#include "items.h"
#include "packet.h"

#include <pcap/dlt.h>
#include <stdlib.h>

/* Fewer stray digits are prose, and not worth a frame number. */
enum { FRAME_MIN = 16 };
/* A long block is read as it comes, but for a tail with room for any packet. */
enum { TAIL_LEN = 1 << 17 };

typedef struct {
    uint8_t *data;
    size_t len;
    size_t size;
} buffer;

/* The fullest view so far of the frame that a record describes. */
typedef struct {
    bool is_open;
    cap_label label;
    buffer view;
    uint64_t place;
    bool is_read;
    bool frame_gave_message;
} record;

struct cap_blocks {
    cap_sink *sink;
    const char *unit;
    uint64_t frames;
    cap_block_form form;
    uint64_t place; /* where what is held starts */
    bool has_item;
    buffer held;
    record record;
    cap_decoder decoder;
};

static uk_span span_of(const buffer *b)
{
    return (uk_span){b->data, b->len};
}

static void append(buffer *b, uk_span octets)
{
    if (!b->data || octets.len > b->size - b->len) {
        b->size = 2 * b->len + octets.len + 1;
        b->data = cli_need(realloc(b->data, b->size));
    }
    uk_span_copy(b->data + b->len, octets);
    b->len += octets.len;
}

static uint64_t next_frame(cap_blocks *b, cap_label *label)
{
    b->frames = label->frame ? label->frame : b->frames + 1;
    label->frame = 0;
    return b->frames;
}

static void deliver(cap_blocks *b, cap_label *label, uk_span octets, cap_loss loss)
{
    b->sink->counts.frames++;
    cap_deliver(b->sink, &(cap_message){next_frame(b, label), label->time, label->src, label->dst,
                                        octets, loss});
}

/* Returns what follows the item. */
static uk_span read_item(cap_blocks *b, cap_label *label, cap_item item, uk_span rest)
{
    uk_span octets = cap_first(cap_item_octets(item, rest), cap_find_break(item, rest));
    octets = cap_first(octets, CAP_STREAM_MESSAGE_MAX);
    bool is_too_long = item.len > CAP_STREAM_MESSAGE_MAX;
    b->has_item = true;
    b->sink->counts.over_limit += is_too_long;
    if (item.is_packet)
        cap_decode(&b->decoder, &(cap_frame){next_frame(b, label), label->time, DLT_RAW, octets,
                                             item.len, true});
    else
        deliver(b, label, octets,
                is_too_long             ? CAP_OVER_LIMIT
                : octets.len < item.len ? CAP_DUMP_ENDED
                                        : CAP_WHOLE);
    return cap_after(rest, item.at + octets.len);
}

static void pass_over(cap_blocks *b, uk_span octets, uint64_t place)
{
    if (cap_looks_like_v3(octets))
        cap_unread(b->sink, b->unit, place);
}

/* Reads what starts before the last `spared` octets, and returns the rest. */
static uk_span read_items(cap_blocks *b, cap_label *label, uk_span rest, size_t spared,
                          uint64_t place)
{
    while (rest.len > spared) {
        cap_item item = cap_find_item(rest);
        bool is_due = item.len && item.at < rest.len - spared;
        size_t before = is_due ? item.at : rest.len - spared;
        pass_over(b, cap_first(rest, is_due ? before : before + FRAME_MIN), place);
        bool may_grow = spared && item.len <= CAP_STREAM_MESSAGE_MAX;
        if (!is_due || (may_grow && !cap_item_is_whole(item, rest)))
            return cap_after(rest, before);
        rest = read_item(b, label, item, rest);
    }
    return rest;
}

static void read_view(cap_blocks *b)
{
    record *r = &b->record;
    uint64_t before = b->sink->counts.messages + b->sink->counts.community;
    if (r->is_read || r->view.len == 0)
        return;
    read_items(b, &r->label, span_of(&r->view), 0, r->place);
    r->is_read = true;
    r->frame_gave_message |= cap_find_item(span_of(&r->view)).is_packet &&
                             b->sink->counts.messages + b->sink->counts.community > before;
}

static bool contains(uk_span whole, uk_span part)
{
    return whole.len && part.len && memmem(whole.data, whole.len, part.data, part.len);
}

static uk_span end_of_item(uk_span octets)
{
    enum { LEN = 24 }; /* more than the last variable that two requests may have in common */
    uk_span item = cap_item_octets(cap_find_item(octets), octets);
    return item.len > LEN ? cap_after(item, item.len - LEN) : item;
}

/* Earlier fragments or segments, or what tshark has put together from them, as we have too. */
static bool is_reassembled(const record *r, uk_span block)
{
    uk_span frame = span_of(&r->view);
    return r->frame_gave_message &&
           (!cap_item_is_whole(cap_find_item(block), block) ||
            contains(frame, end_of_item(block)) || contains(block, end_of_item(frame)));
}

static void add_view(cap_blocks *b, uk_span block, cap_item item)
{
    record *r = &b->record;
    uk_span view = span_of(&r->view);
    /* tshark -x does not mark every frame, so one that comes again was sent again. */
    bool is_resent = item.is_packet && block.len == view.len;
    if (contains(view, item.len ? cap_item_octets(item, block) : block) && !is_resent)
        return;
    if (!item.len) {
        pass_over(b, block, b->place);
        return;
    }
    if (block.len <= view.len || !contains(block, cap_item_octets(cap_find_item(view), view)))
        read_view(b);
    if (!item.is_packet && is_reassembled(r, block))
        return;
    r->view.len = 0;
    append(&r->view, block);
    r->place = b->place;
    r->is_read = r->frame_gave_message = false;
}

static void swap_pairs(buffer *b)
{
    for (size_t at = 0; at + 1 < b->len; at += 2) {
        uint8_t first = b->data[at];
        b->data[at] = b->data[at + 1];
        b->data[at + 1] = first;
    }
}

static void mend_words(cap_blocks *b)
{
    if (!b->form.may_be_swapped || b->has_item || cap_looks_like_v3(span_of(&b->held)))
        return;
    swap_pairs(&b->held);
    if (!cap_looks_like_v3(span_of(&b->held)))
        swap_pairs(&b->held);
}

static void end_block(cap_blocks *b)
{
    cap_label *label = &b->form.label;
    mend_words(b);
    uk_span block = span_of(&b->held);
    cap_item item = cap_find_item(block);
    if (b->record.is_open) {
        add_view(b, block, item);
    } else if (label->len && !item.is_packet && !item.at) {
        deliver(b, label, cap_first(block, label->len),
                block.len < label->len ? CAP_DUMP_ENDED : CAP_WHOLE);
        b->has_item = true;
        read_items(b, label, cap_after(block, label->len), 0, b->place);
    } else {
        read_items(b, label, block, 0, b->place);
        if (!b->has_item && !b->form.is_no_frame && block.len >= FRAME_MIN) {
            next_frame(b, label);
            b->sink->counts.frames++;
            b->sink->counts.other++;
        }
    }
    b->held.len = label->len = 0;
}

void cap_blocks_start(cap_blocks *b, const cap_block_form *form)
{
    if (b->held.len)
        end_block(b);
    b->form = form ? *form : (cap_block_form){0};
    b->has_item = false;
}

void cap_blocks_add(cap_blocks *b, uk_span octets, uint64_t place)
{
    cap_label *label = &b->form.label;
    b->place = b->held.len ? b->place : place;
    append(&b->held, octets);
    uk_span rest = span_of(&b->held);
    if (label->len && rest.len >= label->len && !cap_find_item(rest).is_packet) {
        end_block(b);
        return;
    }
    bool is_plain = !label->len && !b->record.is_open;
    for (uint64_t size; is_plain && cap_is_snmp(rest, &size) && size <= rest.len;)
        rest = read_item(b, label, (cap_item){0, (size_t)size, false}, rest);
    if (rest.len > 2 * TAIL_LEN) {
        label->len = 0;
        rest = read_items(b, label, rest, TAIL_LEN, b->place);
    }
    if (rest.len < b->held.len) {
        uk_span_copy(b->held.data, rest);
        b->held.len = rest.len;
        b->place = place;
    }
}

uk_span cap_blocks_held(const cap_blocks *b)
{
    return span_of(&b->held);
}

void cap_blocks_settle(cap_blocks *b)
{
    enum { LINK_MAX = 64 };
    uk_span held = span_of(&b->held);
    cap_item item = cap_find_item(cap_first(held, 2 * LINK_MAX));
    if (item.is_packet && cap_item_is_whole(item, held) &&
        held.len - item.at - item.len < FRAME_MIN && !b->record.is_open)
        end_block(b);
}

void cap_blocks_mark(cap_blocks *b, cap_mark mark)
{
    record *r = &b->record;
    cap_blocks_start(b, NULL);
    r->is_open = true;
    if (mark == CAP_RECORD_STARTS) {
        read_view(b);
        *r = (record){.is_open = true, .view = {r->view.data, 0, r->view.size}};
    }
}

cap_label *cap_blocks_record_label(cap_blocks *b)
{
    return b->record.is_open ? &b->record.label : NULL;
}

cap_blocks *cap_blocks_new(cap_sink *sink, const char *unit)
{
    cap_blocks *b = cli_zeroed(sizeof *b);
    b->sink = b->decoder.sink = sink;
    b->unit = unit;
    return b;
}

void cap_blocks_free(cap_blocks *b)
{
    cap_blocks_mark(b, CAP_RECORD_STARTS);
    cap_decoder_finish(&b->decoder);
    free(b->held.data);
    free(b->record.view.data);
    free(b);
}
