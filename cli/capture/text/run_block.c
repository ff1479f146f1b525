/* Without offsets, only its content and its shape show whether a line starts something new. */
#include "text.h"

#include "capture/items.h"

#include <ctype.h>

/* Shorter runs turn up in any text. */
enum { RUN_MIN = 8, LAST_RUN_MIN = 4, BASE64_LINE_MIN = 42, FRAME_MIN = 80 };
enum { HEADERS_MAX = 80, HEAD_MAX = 512 };

/* Brackets, quotes and the like, and the b of Python's bytes. */
static bool is_punctuation(const char *from, const char *to)
{
    for (; *from && from != to; from++)
        if (isalnum((unsigned char)*from) && !(*from == 'b' && (from[1] == '\'' || from[1] == '"')))
            return false;
    return true;
}

static cap_run new_run(const cap_text *text, cap_notation notation)
{
    return (cap_run){.notation = notation, .out = text->octets};
}

static bool fills(const char *rest, cap_run *run)
{
    return cap_read_run(rest, run) && (run->octets.len || run->carry.count) &&
           is_punctuation(rest, run->start) && is_punctuation(run->end, NULL);
}

static void add(cap_text *text, const cap_run *run)
{
    text->rows.count = 0;
    text->run.carry = run->carry;
    text->run.line_len = run->octets.len;
    cap_blocks_add(text->blocks, run->octets, text->lines.number);
}

/* A time stamp before a message can read as more of its run. */
static const char *start_of_item(const cap_text *text, const cap_run *run, cap_item item)
{
    cap_run before = new_run(text, run->notation);
    before.max = item.at;
    if (item.at == 0 || item.is_packet || run->notation > CAP_IN_DECIMAL ||
        !cap_read_run(run->start, &before) || before.octets.len != item.at)
        return run->start;
    return before.end + strspn(before.end, " ,:");
}

/* Whether the line after a block's first may be more of it. */
static bool may_go_on(const cap_text *text, const char *line, const cap_run *run, cap_item item)
{
    uint64_t size;
    uk_span held = cap_blocks_held(text->blocks);
    /* The numbers on the lines after one of tshark's fields are no part of it. */
    if (cap_blocks_record_label(text->blocks) && strchr(line, '"'))
        return false;
    if (item.is_packet)
        return item.at + item.len != held.len;
    if (item.len && held.len == 0)
        return is_punctuation(line, run->start) && run->notation == CAP_IN_HEX;
    return !item.len || cap_sniff(held, &size) != CAP_NOT_SNMP;
}

static void start_block(cap_text *text, const char *line, cap_run *run, cap_item item)
{
    size_t stray = item.is_packet ? 0 : item.at;
    if (cap_looks_like_v3(cap_first(run->octets, stray)))
        cap_unread(text->sink, "line", text->lines.number);
    run->octets = cap_after(run->octets, stray);
    text->label.len = 0; /* only Net-SNMP's rows are sure to be the datagram that it announced */
    cap_start_block(text, (cap_block_form){.is_no_frame = !is_punctuation(line, run->start)});
    text->run = (cap_run_block){.notation = run->notation};
    add(text, run);
    text->run.is_open = may_go_on(text, line, run, item);
    size_t len = (size_t)(start_of_item(text, run, item) - line);
    memcpy(text->run.prefix, line, len <= CAP_PREFIX_MAX ? len : 0);
}

/* Tries each way to group the last word too, since letters may be stuck to its front. */
static cap_item find_item(const cap_text *text, cap_run *run, bool *is_suspect)
{
    const cap_run first = *run;
    bool has_long_word = first.end - first.last_word > 2 * RUN_MIN;
    for (size_t shift = 1; run->octets.len >= RUN_MIN; shift++) {
        cap_item item = cap_find_item(run->octets);
        if (item.len)
            return item;
        *is_suspect |= cap_looks_like_v3(run->octets);
        if (!has_long_word || shift == cap_alignments(run->notation))
            break;
        *run = new_run(text, first.notation);
        cap_read_run(first.last_word + shift, run);
    }
    run->end = first.end;
    return (cap_item){0};
}

static bool follows(const char *line, const char *at, const char *words)
{
    size_t len = strlen(words);
    return (size_t)(at - line) >= len && strncasecmp(at - len, words, len) == 0;
}

/*
 * tshark shows the start of what it cannot dissect, and all of it elsewhere in the record. Version
 * 4.0 marks the cut after the octets, and 4.4 before them.
 */
static bool is_preview(const cap_text *text, const char *line, const cap_run *run)
{
    static const char ellipsis[] = "\u2026";
    const char *word = run->last_word;
    return cap_blocks_record_label(text->blocks) &&
           (follows(line, word, "[\u2026]: ") || follows(line, word, "[truncated]: ") ||
            (follows(line, word, "data: ") && strncmp(run->end, ellipsis, strlen(ellipsis)) == 0));
}

/* The first notation in which anything shows is the line's. */
static bool start_blocks(cap_text *text, const char *line, bool *is_suspect)
{
    bool found = false;
    for (cap_notation notation = 0; notation < CAP_NOTATION_COUNT && !found; notation++) {
        cap_run run = new_run(text, notation);
        for (const char *at = line; cap_read_run(at, &run); run = new_run(text, notation)) {
            cap_item item = find_item(text, &run, is_suspect);
            at = run.end;
            if (item.len && !is_preview(text, line, &run))
                start_block(text, line, &run, item);
            found |= item.len > 0;
        }
    }
    return found;
}

/* Whether the block is what is left of a message without its start. */
static bool is_remnant(const cap_text *text)
{
    uk_span head = cap_first(cap_blocks_held(text->blocks), HEAD_MAX);
    return cap_looks_like_v3(head) && !cap_find_item(head).len;
}

/* Whether the line holds what cannot be more of the block, which lacks `missing` octets. */
static bool breaks_off(const cap_text *text, const char *line, cap_item pending, size_t missing)
{
    for (cap_notation notation = 0; notation < CAP_NOTATION_COUNT; notation++) {
        cap_run run = new_run(text, notation);
        for (const char *at = line; cap_read_run(at, &run); run = new_run(text, notation)) {
            bool is_suspect = false;
            cap_item item = find_item(text, &run, &is_suspect);
            at = run.end;
            if (!item.len)
                continue;
            bool is_frame = item.is_packet &&
                            (run.octets.len >= FRAME_MIN || cap_item_is_whole(item, run.octets));
            if (notation != text->run.notation || is_frame)
                return true;
            if (pending.is_packet && missing)
                return false;
            if (missing)
                return item.at + (text->run.carry.count > 0) < missing;
            return item.at == 0 || (text->run.carry.count && text->run.notation == CAP_IN_HEX) ||
                   is_remnant(text) || cap_item_is_whole(item, run.octets);
        }
    }
    return false;
}

/* Time stamps and counters change from line to line. */
static bool has_prefix(const char *line, const char *prefix)
{
    for (; *prefix; line++, prefix++)
        if (*line != *prefix && !(isdigit((unsigned char)*line) && isdigit((unsigned char)*prefix)))
            return false;
    return true;
}

/* A short number is more likely a length or a port, and one that overshoots a key or a hash. */
static bool may_be_more(uk_span octets, size_t missing)
{
    uint64_t size;
    return octets.len >= RUN_MIN &&
           (!missing || cap_sniff(cap_after(octets, missing), &size) != CAP_NOT_SNMP);
}

static bool find_more(const cap_text *text, const char *line, size_t missing, cap_run *run)
{
    const cap_run_block *block = &text->run;
    const cap_run fresh = {.notation = block->notation, .carry = block->carry, .out = text->octets};
    const char *label_end = strpbrk(line, ":=");
    const char *rests[] = {
        *block->prefix && has_prefix(line, block->prefix) ? line + strlen(block->prefix) : NULL,
        line, label_end ? label_end + 1 : NULL};
    for (size_t i = 0; i < UK_COUNT(rests); i++) {
        *run = fresh;
        bool is_labelled = i + 1 == UK_COUNT(rests);
        if (rests[i] && fills(rests[i], run))
            return !is_labelled || run->octets.len == missing || may_be_more(run->octets, missing);
        /* A remark may follow the end. */
        if (rests[i] && missing && run->octets.len == missing && run->start == rests[i])
            return true;
    }
    /* Among other words, a run must be as long as the one before, or just what is missing. */
    *run = fresh;
    for (const char *at = line; cap_read_run(at, run); *run = fresh) {
        size_t len = run->octets.len;
        if ((len == missing && len >= LAST_RUN_MIN) ||
            (len == block->line_len && may_be_more(run->octets, missing)))
            return true;
        at = run->end;
    }
    return false;
}

static bool continue_block(cap_text *text, const char *line)
{
    uk_span held = cap_blocks_held(text->blocks);
    if (!text->run.is_open || (held.len == 0 && !text->run.carry.count))
        return false;
    cap_item pending = cap_find_item(cap_first(held, HEAD_MAX));
    /* In a whole capture that was turned into text, it is the last packet that matters. */
    if (cap_item_is_whole(pending, held) && held.len > pending.at + pending.len) {
        size_t done = pending.at + pending.len;
        held = cap_after(held, held.len - done > HEADERS_MAX ? held.len - HEADERS_MAX : done);
        pending = cap_find_item(held);
    }
    size_t end = pending.at + pending.len;
    size_t missing = end > held.len ? end - held.len : 0;
    cap_run run;
    if (breaks_off(text, line, pending, missing) || !find_more(text, line, missing, &run))
        return false;
    add(text, &run);
    return true;
}

static bool may_be_frame(const cap_run *run, bool is_alone)
{
    if (run->notation == CAP_IN_HEX)
        return is_alone || run->octets.len >= 2 * (size_t)RUN_MIN;
    return run->notation == CAP_IN_BASE64 && is_alone && run->octets.len >= BASE64_LINE_MIN;
}

/* The start of a frame, or of a message that is wrapped before it shows what it is. */
static bool start_unknown_block(cap_text *text, const char *line)
{
    static const cap_notation order[] = {CAP_IN_DECIMAL, CAP_IN_HEX, CAP_IN_BASE64};
    for (size_t i = 0; i < UK_COUNT(order); i++) {
        cap_run run = new_run(text, order[i]);
        for (const char *at = line; cap_read_run(at, &run); run = new_run(text, order[i])) {
            uint64_t size;
            at = run.end;
            if (run.octets.len == 0 || !is_punctuation(run.end, NULL))
                continue;
            bool is_alone = is_punctuation(line, run.start);
            bool may_be_message = cap_sniff(run.octets, &size) == CAP_UNDECIDED;
            if (may_be_frame(&run, is_alone) ||
                (may_be_message && (is_alone || run.octets.len > 1))) {
                start_block(text, line, &run, (cap_item){0});
                return true;
            }
        }
    }
    return false;
}

bool cap_take_runs(cap_text *text, const char *line, bool may_continue)
{
    bool is_suspect = false;
    if ((may_continue && continue_block(text, line)) || start_blocks(text, line, &is_suspect))
        return true;
    /* Rows may have other lines between them, which must not end their block. */
    bool awaits_row = text->rows.count && cap_blocks_held(text->blocks).len;
    if (may_continue && !awaits_row && start_unknown_block(text, line))
        return true;
    if (is_suspect && !cap_blocks_record_label(text->blocks))
        cap_unread(text->sink, "line", text->lines.number);
    return false;
}
