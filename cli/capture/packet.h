/* From frames in memory to messages: link layers, IP with its fragments, UDP and TCP. */
#ifndef CAP_PACKET_H
#define CAP_PACKET_H

#include "fragments.h"
#include "streams.h"

typedef struct {
    uint64_t number;
    int64_t seconds;
    int link_type; /* libpcap's DLT_ value */
    uk_span octets;
    size_t wire_len;
} cap_frame;

/* Starts zeroed but for `sink`. */
typedef struct {
    cap_sink *sink;
    cap_fragments fragments;
    cap_streams streams;
} cap_decoder;

bool cap_link_is_known(int link_type);
/* The link type under which these octets are an IP packet, or -1. For frames pasted as hex. */
int cap_guess_link(uk_span octets);

void cap_decode(cap_decoder *decoder, const cap_frame *frame);
/* Delivers what is still incomplete, and frees all memory. */
void cap_decoder_finish(cap_decoder *decoder);

#endif
