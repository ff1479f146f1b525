/* Puts rows together by their offsets, which show where a block starts and if a row is missing. */
#include "text.h"

#include "capture/sniff.h"
#include "capture/streams.h"

static uk_span octets_of(const cap_row *row)
{
    return (uk_span){row->octets, row->len};
}

static void add(cap_text *text, uk_span octets)
{
    cap_blocks_add(text->blocks, octets, text->lines.number);
    text->rows.len += octets.len;
}

static void take(cap_text *text, const cap_row *row)
{
    add(text, octets_of(row));
    text->rows.count++;
    text->rows.repeats = false;
    text->rows.last = *row;
    text->run.is_open = false;
}

/* The offsets of a followed stream run on from one datagram to the next. */
static bool starts_message(const cap_text *text, const cap_row *row)
{
    uint64_t size;
    uk_span held = cap_blocks_held(text->blocks);
    bool is_frame = held.len && !cap_is_snmp(held, &size);
    cap_kind kind = cap_sniff(octets_of(row), &size);
    return (kind == CAP_V3 || (kind == CAP_COMMUNITY && held.len == 0)) &&
           (!is_frame || text->is_indented != text->rows.is_indented);
}

static void repeat_up_to(cap_text *text, const cap_row *row)
{
    cap_row_block *rows = &text->rows;
    cap_radix radix = (cap_radix)__builtin_ctz(rows->radixes);
    uint64_t end = row->offsets[radix] - rows->origins[radix];
    if (row->offsets[radix] < rows->origins[radix] + rows->len || rows->last.len == 0)
        return;
    if (end - rows->len > CAP_STREAM_MESSAGE_MAX)
        text->sink->counts.over_limit++;
    else
        while (rows->len < end)
            add(text, cap_first(octets_of(&rows->last), end - rows->len));
    rows->repeats = false;
}

static bool continue_block(cap_text *text, const cap_row *row)
{
    cap_row_block *rows = &text->rows;
    if (rows->repeats)
        repeat_up_to(text, row);
    unsigned fitting = 0;
    for (cap_radix radix = 0; radix < CAP_RADIX_COUNT; radix++)
        fitting |= (unsigned)(row->offsets[radix] - rows->origins[radix] == rows->len) << radix;
    if (!(fitting & rows->radixes) || starts_message(text, row))
        return false;
    rows->radixes &= fitting;
    take(text, row);
    return true;
}

/* Either a pager has drawn a row again, or the number is no offset but a part of each prefix. */
static bool take_same_offset(cap_text *text, const cap_row *row)
{
    const cap_row *last = &text->rows.last;
    uint64_t size;
    if (row->offsets[CAP_HEX] != last->offsets[CAP_HEX] || !cap_blocks_held(text->blocks).len)
        return false;
    bool is_prefix = row->offsets[CAP_HEX] && row->offsets[CAP_HEX] == text->rows.origins[CAP_HEX];
    if (!(is_prefix && text->rows.count > 1) && uk_span_equal(octets_of(row), octets_of(last)))
        return true;
    if (!is_prefix || cap_sniff(octets_of(row), &size) == CAP_V3)
        return false;
    take(text, row);
    return true;
}

static void start_block(cap_text *text, const cap_row *row)
{
    enum { NEAR = 256 };
    uint64_t offset = row->offsets[CAP_HEX];
    bool is_tail = offset && offset - text->rows.last.offsets[CAP_HEX] < NEAR;
    cap_start_block(
        text, (cap_block_form){.may_be_swapped = row->group_len == 2, .is_no_frame = is_tail});
    text->rows =
        (cap_row_block){.radixes = (1U << CAP_RADIX_COUNT) - 1, .is_indented = text->is_indented};
    memcpy(text->rows.origins, row->offsets, sizeof row->offsets);
    take(text, row);
    /* What seemed an offset may have been a mere label, with bare hex on the lines below. */
    text->run = (cap_run_block){.is_open = !*row->end, .line_len = row->len};
}

const char *cap_take_next_row(cap_text *text, const char *line)
{
    cap_row row;
    if (text->rows.count && strcmp(line, "*") == 0) {
        text->rows.repeats = true;
        return "";
    }
    for (const char *at = line; text->rows.count && cap_next_row(line, &at, &row);)
        if (continue_block(text, &row) || take_same_offset(text, &row))
            return row.end;
    return NULL;
}

const char *cap_take_first_row(cap_text *text, const char *line)
{
    cap_row row;
    for (const char *at = line; cap_next_row(line, &at, &row);) {
        if (row.may_be_first) {
            start_block(text, &row);
            return row.end;
        }
    }
    return NULL;
}
