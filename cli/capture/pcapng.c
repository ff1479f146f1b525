/* pcapng (draft-ietf-opsawg-pcapng). libpcap reads it only if all its interfaces are alike. */
#include "frames.h"

#include "sniff.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    SECTION = 0x0a0d0d0a,
    INTERFACE = 1,
    OLD_PACKET = 2,
    SIMPLE_PACKET = 3,
    ENHANCED_PACKET = 6,
    BYTE_ORDER_MARK = 0x1a2b3c4d,
};
enum { BLOCK_HEAD = 8, BLOCK_MIN = 12, SECTION_HEAD = 16, INTERFACE_HEAD = 8, PACKET_HEAD = 20 };
enum { OPTION_HEAD = 4, RESOLUTION = 9, OFFSET = 14, BINARY_RESOLUTION = 0x80 };
enum { MILLION = 1000000, BILLION = 1000000000 };

static const char too_short[] = "a block is shorter than what it holds";

typedef struct {
    int link_type;
    uint32_t snap_length;
    uint64_t ticks; /* per second; 0 if there are too many to count */
    uint64_t offset;
} interface;

typedef struct {
    cap_decoder *decoder;
    cap_progress *progress;
    bool is_swapped;
    interface *interfaces; /* of this section */
    size_t count;
} reader;

static uint16_t u16(const reader *r, const uint8_t *at)
{
    uint16_t value;
    memcpy(&value, at, sizeof value);
    return r->is_swapped ? __builtin_bswap16(value) : value;
}

static uint32_t u32(const reader *r, const uint8_t *at)
{
    uint32_t value;
    memcpy(&value, at, sizeof value);
    return r->is_swapped ? __builtin_bswap32(value) : value;
}

static uint64_t u64(const reader *r, const uint8_t *at)
{
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return r->is_swapped ? __builtin_bswap64(value) : value;
}

static uint64_t ticks_of(uint8_t resolution)
{
    uint64_t ticks = 1;
    for (int i = 0; i < (resolution & ~BINARY_RESOLUTION); i++)
        if (__builtin_mul_overflow(ticks, resolution & BINARY_RESOLUTION ? 2 : 10, &ticks))
            return 0;
    return ticks;
}

static const char *read_interface(reader *r, uk_span body)
{
    if (body.len < INTERFACE_HEAD)
        return too_short;
    if (r->count == CAP_INTERFACES_MAX)
        return "a section has more than 65,536 interfaces";
    interface new = {u16(r, body.data), u32(r, body.data + 4), MILLION, 0};
    for (uk_span rest = cap_after(body, INTERFACE_HEAD); rest.len >= OPTION_HEAD;) {
        uint16_t code = u16(r, rest.data);
        size_t len = u16(r, rest.data + 2);
        uk_span value = cap_first(cap_after(rest, OPTION_HEAD), len);
        if (code == RESOLUTION && value.len == 1)
            new.ticks = ticks_of(value.data[0]);
        if (code == OFFSET && value.len == sizeof new.offset)
            new.offset = u64(r, value.data);
        rest = cap_after(rest, OPTION_HEAD + (len + 3) / 4 * 4);
    }
    if ((r->count & (r->count - 1)) == 0)
        r->interfaces = cli_need(realloc(r->interfaces, (2 * r->count + 1) * sizeof new));
    r->interfaces[r->count++] = new;
    return NULL;
}

static cap_time time_of(const interface *from, uint64_t stamp)
{
    if (!from->ticks)
        return (cap_time){0};
    uint64_t seconds = stamp / from->ticks + from->offset;
    uint64_t part = stamp % from->ticks;
    uint64_t ticks = from->ticks;
    for (; ticks > UINT32_MAX; ticks /= 2)
        part /= 2;
    uint64_t nanoseconds = part < ticks ? part * BILLION / ticks : BILLION - 1;
    /* Beyond what pcap can hold, it is no real time. */
    return seconds > UINT32_MAX ? (cap_time){0}
                                : (cap_time){(int64_t)seconds, (uint32_t)nanoseconds, true};
}

static const char *read_packet(reader *r, uint32_t type, uk_span body)
{
    bool is_simple = type == SIMPLE_PACKET;
    size_t head_len = is_simple ? 4 : PACKET_HEAD;
    if (body.len < head_len)
        return too_short;
    size_t id = is_simple ? 0 : type == OLD_PACKET ? u16(r, body.data) : u32(r, body.data);
    if (id >= r->count)
        return "a packet names an interface that the file does not describe";
    const interface *from = &r->interfaces[id];
    cap_frame frame = {.link_type = from->link_type,
                       .octets = cap_after(body, head_len),
                       .wire_len = u32(r, body.data + head_len - 4)};
    size_t len = is_simple ? frame.wire_len : u32(r, body.data + 12);
    if (!is_simple && len > frame.octets.len)
        return too_short;
    /* Only the snap length tells a cut packet from the padding of its simple block. */
    if (len > frame.octets.len && from->snap_length)
        len = from->snap_length;
    if (!is_simple)
        frame.time = time_of(from, (uint64_t)u32(r, body.data + 4) << 32 | u32(r, body.data + 8));
    frame.octets = cap_first(frame.octets, len);
    frame.number = ++r->progress->frames;
    cap_decode(r->decoder, &frame);
    return NULL;
}

/* Wireshark gives a frame number to custom blocks, journal entries and Sysdig's events. */
static void pass_over(reader *r, uint32_t type, uk_span body)
{
    static const uint32_t numbered[] = {0xbad, 0x40000bad, 9, 0x204, 0x216, 0x221};
    cap_sink *sink = r->decoder->sink;
    cap_skip(sink, r->progress->frames + 1, body);
    for (size_t i = 0; i < UK_COUNT(numbered); i++) {
        if (type != numbered[i])
            continue;
        const cap_frame frame = {.number = ++r->progress->frames};
        sink->counts.frames++;
        if (sink->on_frame)
            sink->on_frame(&frame, frame.octets, sink->context);
    }
}

static const char *read_body(reader *r, uint32_t type, uk_span body)
{
    if (type == ENHANCED_PACKET || type == SIMPLE_PACKET || type == OLD_PACKET)
        return read_packet(r, type, body);
    if (type == INTERFACE)
        return read_interface(r, body);
    if (type != SECTION) {
        pass_over(r, type, body);
        return NULL;
    }
    if (body.len < SECTION_HEAD)
        return too_short;
    if (u16(r, body.data + 4) != 1)
        return "this version of pcapng is unknown";
    r->count = 0;
    r->progress->has_header = true;
    return NULL;
}

static const char *read_block(reader *r, cap_source *in)
{
    static const char ends[] = "the file ends within a block";
    uk_span block = cap_peek(in, BLOCK_MIN);
    if (block.len < BLOCK_MIN)
        return ends;
    uint32_t type = u32(r, block.data);
    if (type == SECTION) {
        r->is_swapped ^= u32(r, block.data + BLOCK_HEAD) != BYTE_ORDER_MARK;
        if (u32(r, block.data + BLOCK_HEAD) != BYTE_ORDER_MARK)
            return "a section has no byte-order mark";
    }
    size_t stated = u32(r, block.data + 4);
    if (stated < BLOCK_MIN || stated > CAP_BLOCK_MAX)
        return "a block claims less than 12 octets, or more than 16 MiB";
    size_t len = (stated + 3) / 4 * 4; /* some writers leave the padding out of the count */
    block = cap_peek(in, len);
    if (block.len < len)
        return ends;
    if (u32(r, block.data + len - 4) != stated)
        return "the two lengths of a block differ";
    cap_consume(in, len);
    return read_body(r, type, (uk_span){block.data + BLOCK_HEAD, len - BLOCK_MIN});
}

void cap_read_pcapng(cap_source *in, cap_decoder *decoder, cap_progress *progress)
{
    reader r = {.decoder = decoder, .progress = progress};
    const char *reason = NULL;
    while (!reason && cap_peek(in, 1).len)
        reason = read_block(&r, in);
    snprintf(progress->reason, sizeof progress->reason, "%s", reason ? reason : "");
    free(r.interfaces);
}
