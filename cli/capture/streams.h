/* Puts TCP segments in order and cuts the stream into messages (RFC 3430). */
#ifndef CAP_STREAMS_H
#define CAP_STREAMS_H

#include "base/map.h"
#include "payload.h"

enum {
    CAP_STREAMS_MAX = 8192, /* each direction counts */
    CAP_STREAM_MESSAGE_MAX = 1 << 20,
    CAP_STREAMS_MEMORY_MAX = 16 << 20,
    /* A hole counts as lost once this many segments wait behind it, or after this long. */
    CAP_EARLY_SEGMENTS_MAX = 128,
    CAP_HOLE_SECONDS = 10,
};

/* Starts zeroed. */
typedef struct {
    cli_map map;
    size_t memory;
} cap_streams;

/* False if the segment is not known to carry SNMP. */
bool cap_streams_add(cap_streams *streams, cap_sink *sink, const cap_payload *segment,
                     uint32_t sequence, uint8_t flags);
void cap_streams_finish(cap_streams *streams);

#endif
