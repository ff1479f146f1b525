#include "dump.h"

#include "hex_line.h"
#include "lines.h"
#include "packet.h"
#include "sniff.h"

#include <stdlib.h>

enum { BLOCK_MAX = CAP_STREAM_MESSAGE_MAX, ROW_LEN = 16, FRAME_MIN = 80 };

/* A block is the octets of one frame, or of one or more messages. */
struct cap_dump {
    cap_lines lines;
    cap_decoder decoder;
    cap_counts before;
    uint64_t frames;
    cap_banner banner; /* what Net-SNMP announced for this block, if anything */
    size_t rows;       /* with offsets, so far */
    cap_radix radix;
    bool repeats;   /* hexdump's and od's "*" stands for rows like the last */
    bool is_broken; /* a row is missing, so the rest is of no use */
    int half_octet; /* the digit left over from bare hex wrapped at an odd column, or -1 */
    size_t len;
    size_t size;
    uint8_t *block;
    uint8_t *row; /* the octets of the current line */
};

static uk_span block_of(const cap_dump *dump)
{
    return (uk_span){dump->block, dump->len};
}

static bool is_snmp(uk_span octets, uint64_t *size)
{
    cap_kind kind = cap_sniff(octets, size);
    return kind == CAP_V3 || kind == CAP_COMMUNITY;
}

static bool is_frame(uk_span octets)
{
    uint64_t size;
    return !is_snmp(octets, &size) && cap_guess_link(octets) >= 0;
}

static void deliver(cap_dump *dump, uk_span octets, cap_loss loss)
{
    dump->decoder.sink->counts.frames++;
    cap_deliver(dump->decoder.sink, &(cap_message){.frame = ++dump->frames,
                                                   .src = dump->banner.src,
                                                   .dst = dump->banner.dst,
                                                   .octets = octets,
                                                   .truncated = loss});
}

static void deliver_whole_messages(cap_dump *dump)
{
    uk_span rest = block_of(dump);
    for (uint64_t size; is_snmp(rest, &size) && size <= rest.len;) {
        deliver(dump, cap_first(rest, size), CAP_WHOLE);
        rest = cap_after(rest, (size_t)size);
    }
    if (rest.len < dump->len)
        uk_span_copy(dump->block, rest);
    dump->len = rest.len;
}

static void end_block(cap_dump *dump)
{
    uk_span block = block_of(dump);
    uint64_t size;
    if (dump->banner.len && block.len) {
        deliver(dump, cap_first(block, dump->banner.len),
                block.len < dump->banner.len ? CAP_DUMP_ENDED : CAP_WHOLE);
    } else if (is_frame(block)) {
        cap_decode(&dump->decoder,
                   &(cap_frame){++dump->frames, 0, cap_guess_link(block), block, 0});
    } else {
        deliver_whole_messages(dump);
        /* A few stray digits are prose, and not worth a frame number. */
        if (dump->len >= ROW_LEN || is_snmp(block_of(dump), &size))
            deliver(dump, block_of(dump), CAP_DUMP_ENDED);
    }
    if (block.len)
        dump->banner = (cap_banner){0};
    dump->len = 0;
    dump->rows = 0;
    dump->radix = CAP_HEX;
    dump->repeats = dump->is_broken = false;
    dump->half_octet = -1;
}

static void append(cap_dump *dump, uk_span octets)
{
    if (octets.len > BLOCK_MAX - dump->len) {
        dump->decoder.sink->counts.over_limit += !dump->is_broken;
        dump->is_broken = true;
        return;
    }
    if (octets.len > dump->size - dump->len) {
        dump->size = 2 * dump->size + octets.len;
        dump->block = cap_need(realloc(dump->block, dump->size));
    }
    uk_span_copy(dump->block + dump->len, octets);
    dump->len += octets.len;
}

static void seek_row(cap_dump *dump, const cap_row *row)
{
    /* The second row shows the radix. */
    for (cap_radix radix = 0; radix < CAP_RADIX_COUNT && dump->rows == 1; radix++)
        if (row->offsets[radix] == dump->len)
            dump->radix = radix;
    size_t offset = row->offsets[dump->radix];
    while (dump->repeats && !dump->is_broken && dump->len >= ROW_LEN && dump->len < offset) {
        uint8_t last[ROW_LEN];
        memcpy(last, dump->block + dump->len - ROW_LEN, ROW_LEN);
        append(dump, (uk_span){last, ROW_LEN});
    }
    /* The text column of the row before may have looked like hex. */
    if (offset <= dump->len && dump->len - offset < ROW_LEN)
        dump->len = offset;
    else
        dump->is_broken = true;
}

static void take_row(cap_dump *dump, const cap_row *row)
{
    if (row->offsets[CAP_HEX] == 0)
        end_block(dump);
    seek_row(dump, row);
    dump->rows++;
    dump->repeats = false;
    if (!dump->is_broken)
        append(dump, row->octets);
    if (dump->banner.len && dump->len >= dump->banner.len)
        end_block(dump);
}

/* Without offsets, only its content shows that a line starts something new. */
static bool starts_block(const cap_dump *dump, uk_span line)
{
    uint64_t size;
    if (is_frame(block_of(dump)))
        return line.len >= FRAME_MIN && is_frame(line);
    return cap_sniff(line, &size) == CAP_V3;
}

static bool take_bare_hex(cap_dump *dump, const char *line)
{
    uk_span octets;
    int half_octet = -1;
    if (!cap_read_bare_hex(line, &half_octet, dump->row, &octets))
        return false;
    bool starts = starts_block(dump, octets);
    if (dump->banner.len && !starts) /* other log lines may come between Net-SNMP's rows */
        return false;
    if (dump->rows || starts) {
        end_block(dump);
        dump->banner = (cap_banner){0};
    }
    if (dump->half_octet >= 0) {
        half_octet = dump->half_octet;
        cap_read_bare_hex(line, &half_octet, dump->row, &octets);
    }
    dump->half_octet = half_octet;
    append(dump, octets);
    deliver_whole_messages(dump);
    return true;
}

static void on_line(char *line, void *context)
{
    cap_dump *dump = context;
    cap_banner banner;
    cap_row row;
    uint64_t size;
    line = cap_tidy_line(line);
    dump->row = cap_need(realloc(dump->row, strlen(line) / 2 + 1));
    if (!*line) {
        /* Mail and chat programs put empty lines between rows. */
        if (!dump->rows && !is_snmp(block_of(dump), &size))
            end_block(dump);
    } else if (cap_read_banner(line, &banner)) {
        end_block(dump);
        dump->banner = banner;
    } else if (dump->rows && strcmp(line, "*") == 0) {
        dump->repeats = true;
    } else if (cap_read_row(line, dump->banner.len > 0, dump->row, &row) &&
               (dump->rows || (row.offsets[CAP_HEX] == 0 && row.is_unmistakable))) {
        take_row(dump, &row);
    } else if (!take_bare_hex(dump, line) && !dump->banner.len) {
        end_block(dump);
    }
}

cap_dump *cap_dump_new(cap_sink *sink)
{
    cap_dump *dump = cap_zeroed(sizeof *dump);
    dump->lines = (cap_lines){.on_line = on_line, .context = dump};
    dump->decoder.sink = sink;
    dump->before = sink->counts;
    dump->half_octet = -1;
    dump->size = ROW_LEN;
    dump->block = cap_zeroed(dump->size);
    return dump;
}

bool cap_dump_feed(cap_dump *dump, uk_span text)
{
    cap_lines_feed(&dump->lines, text);
    return !dump->lines.error;
}

const char *cap_dump_finish(cap_dump *dump)
{
    cap_lines_finish(&dump->lines);
    end_block(dump);
    cap_decoder_finish(&dump->decoder);

    const cap_counts *counts = &dump->decoder.sink->counts;
    const char *error = dump->lines.error;
    if (counts->messages == dump->before.messages && counts->community == dump->before.community)
        error = "this is neither pcap nor pcapng, nor text with an SNMP message in hex";
    free(dump->block);
    free(dump->row);
    free(dump);
    return error;
}
