#include "streams.h"

#include "sniff.h"
#include "usm/base/ber.h"

#include <stdlib.h>

enum { SYN = 2, RST = 4 };
/* No retransmission is further behind: the ports serve a connection whose SYN we missed. */
enum { BEHIND_MAX = 16 << 20 };

/* A segment that came before its turn. */
typedef struct early {
    struct early *next;
    cap_payload segment;
    uint32_t sequence;
    uint8_t octets[];
} early;

typedef struct {
    cli_entry entry;
    cap_streams *owner;
    cap_sink *sink;
    cap_message at; /* the endpoints, and the latest frame taken in */
    uint32_t first;
    uint32_t next;
    bool is_snmp;
    bool is_adrift; /* octets were skipped since the last message */
    uint8_t *held;  /* the start of a message */
    size_t held_len;
    size_t held_size;
    early *queue; /* by sequence number */
    size_t queued;
} stream;

static int32_t distance(uint32_t from, uint32_t to)
{
    return (int32_t)(to - from);
}

static void emit(stream *s, uk_span octets, cap_loss loss)
{
    s->sink->counts.holes += s->is_adrift;
    s->is_adrift = false;
    s->is_snmp = true;
    s->at.octets = octets;
    s->at.truncated = loss;
    cap_deliver(s->sink, &s->at);
}

/* Delivers the whole messages in `in`, and returns what may be the start of another. */
static uk_span cut_messages(stream *s, uk_span in)
{
    while (in.len) {
        uint64_t size;
        cap_kind kind = cap_sniff(in, &size);
        /* The start of a v1 or v2c message is too plain to be searched for. */
        if (kind == CAP_NOT_SNMP ||
            (kind == CAP_COMMUNITY && (size > UINT16_MAX || (s->is_adrift && size != in.len)))) {
            const uint8_t *next = memchr(in.data + 1, UK_BER_SEQUENCE, in.len - 1);
            in = cap_after(in, next ? (size_t)(next - in.data) : in.len);
            s->is_adrift = true;
        } else if (kind != CAP_UNDECIDED && size > CAP_STREAM_MESSAGE_MAX) {
            s->sink->counts.over_limit++;
            emit(s, cap_first(in, CAP_STREAM_MESSAGE_MAX), CAP_OVER_LIMIT);
            in = cap_after(in, 1);
        } else if (kind != CAP_UNDECIDED && size <= in.len) {
            emit(s, cap_first(in, size), CAP_WHOLE);
            in = cap_after(in, (size_t)size);
        } else {
            break;
        }
    }
    return in;
}

static void release_held(stream *s)
{
    s->owner->memory -= s->held_size;
    free(s->held);
    s->held = NULL;
    s->held_len = s->held_size = 0;
}

static void hold(stream *s, uk_span more)
{
    if (more.len == 0)
        return;
    if (!s->held || more.len > s->held_size - s->held_len) {
        size_t size = 2 * s->held_len + more.len;
        s->held = cli_need(realloc(s->held, size));
        s->owner->memory += size - s->held_size;
        s->held_size = size;
    }
    uk_span_copy(s->held + s->held_len, more);
    s->held_len += more.len;
}

static void take_octets(stream *s, uk_span octets)
{
    if (!s->held) {
        hold(s, cut_messages(s, octets));
        return;
    }
    hold(s, octets);
    uk_span rest = cut_messages(s, (uk_span){s->held, s->held_len});
    if (rest.len == 0) {
        release_held(s);
    } else if (rest.len < s->held_len) {
        uk_span_copy(s->held, rest);
        s->held_len = rest.len;
    }
}

/* The message under way will never be whole. */
static void break_off(stream *s, cap_loss loss)
{
    uint64_t size;
    uk_span start = {s->held, s->held_len};
    if (cap_sniff(start, &size) != CAP_UNDECIDED) {
        s->sink->counts.over_limit += loss == CAP_OVER_LIMIT;
        emit(s, start, loss);
    } else if (loss == CAP_SNAPPED && (s->is_snmp || !s->is_adrift)) {
        s->sink->counts.snapped++;
    }
    release_held(s);
}

/* For a segment that starts no later than `next`. What was seen before is dropped. */
static void take_segment(stream *s, const cap_payload *segment, uint32_t sequence)
{
    size_t seen = s->next - sequence;
    if (seen >= segment->len)
        return;
    if (segment->at.frame > s->at.frame)
        s->at = segment->at;
    s->next = sequence + (uint32_t)segment->len;
    take_octets(s, cap_after(segment->at.octets, seen));
    if (segment->at.octets.len < segment->len)
        break_off(s, segment->at.truncated);
}

static void take_due_segments(stream *s)
{
    for (early *e; (e = s->queue) && distance(s->next, e->sequence) <= 0; free(e)) {
        s->queue = e->next;
        s->queued--;
        s->owner->memory -= sizeof *e + e->segment.at.octets.len;
        take_segment(s, &e->segment, e->sequence);
    }
}

static void skip_hole(stream *s)
{
    break_off(s, CAP_LOST_SEGMENT);
    s->is_adrift = true;
    s->next = s->queue->sequence;
    take_due_segments(s);
}

static void enqueue(stream *s, const cap_payload *segment, uint32_t sequence)
{
    size_t size = sizeof(early) + segment->at.octets.len;
    early *e = cli_zeroed(size);
    e->segment = *segment;
    e->segment.at.octets.data = e->octets;
    e->sequence = sequence;
    uk_span_copy(e->octets, segment->at.octets);

    early **link = &s->queue;
    while (*link && distance((*link)->sequence, sequence) >= 0)
        link = &(*link)->next;
    e->next = *link;
    *link = e;
    s->queued++;
    s->owner->memory += size;
}

static void close_stream(stream *s, cap_loss loss)
{
    while (s->queue)
        skip_hole(s);
    break_off(s, loss);
    cli_map_remove(&s->owner->map, s);
}

static stream *stream_for(cap_streams *streams, const cap_payload *segment, uint32_t sequence,
                          uint8_t flags)
{
    const cap_endpoint ends[] = {segment->at.src, segment->at.dst};
    uk_span key = uk_span_of(ends, sizeof ends);
    stream *s = cli_map_find(&streams->map, key);
    /* A SYN with the same number is a retransmission, unless the stream has moved on since. */
    if (s && (flags & SYN ? sequence == s->first && s->next == s->first
                          : distance(s->next, sequence) > -BEHIND_MAX))
        return s;
    if (s)
        close_stream(s, CAP_STREAM_ENDED);
    s = cli_map_add(&streams->map, key, sizeof *s);
    s->owner = streams;
    s->at = segment->at;
    s->first = s->next = sequence;
    return s;
}

bool cap_streams_add(cap_streams *streams, cap_sink *sink, const cap_payload *segment,
                     uint32_t sequence, uint8_t flags)
{
    /* A stream outlives its FIN, since segments may yet be sent again. */
    if (flags & RST || (segment->len == 0 && !(flags & SYN))) {
        cap_skip(sink, segment->at.frame, segment->at.octets);
        return false;
    }
    sequence += (flags & SYN) != 0;
    stream *s = stream_for(streams, segment, sequence, flags);
    s->sink = sink;
    /* What was overtaken by the first segment that we saw has no place in the stream. */
    if (distance(s->next, sequence) < 0 && distance(s->first, s->next) >= 0 &&
        distance(sequence, s->first) > 0)
        cap_skip(sink, segment->at.frame, cap_first(segment->at.octets, s->first - sequence));
    if (distance(s->next, sequence) > 0)
        enqueue(s, segment, sequence);
    else
        take_segment(s, segment, sequence);
    take_due_segments(s);
    while (s->queue &&
           (s->queued > CAP_EARLY_SEGMENTS_MAX ||
            segment->at.time.seconds - s->queue->segment.at.time.seconds > CAP_HOLE_SECONDS))
        skip_hole(s);

    bool is_snmp = s->is_snmp || (!s->is_adrift && segment->len > 0);
    while (streams->map.table.count > CAP_STREAMS_MAX || streams->memory > CAP_STREAMS_MEMORY_MAX)
        close_stream(cli_map_oldest(&streams->map), CAP_OVER_LIMIT);
    return is_snmp;
}

void cap_streams_finish(cap_streams *streams)
{
    while (cli_map_oldest(&streams->map))
        close_stream(cli_map_oldest(&streams->map), CAP_STREAM_ENDED);
}
