/* From frames in memory to messages: links and tunnels, IP with its fragments, UDP and TCP. */
#ifndef CAP_PACKET_H
#define CAP_PACKET_H

#include "fragments.h"
#include "streams.h"

enum { CAP_TUNNELS_MAX = 8 };

/* Starts zeroed but for `sink`. */
typedef struct {
    cap_sink *sink;
    bool found_any;   /* IP packet or message */
    bool met_strange; /* link, with a frame in which nothing was found */
    int strange_link;
    /* By depth in tunnels: a fragment must not disturb the table that it has just come out of. */
    cap_fragments fragments[CAP_TUNNELS_MAX + 1];
    size_t depths; /* that have been in use */
    cap_streams streams;
} cap_decoder;

void cap_decode(cap_decoder *decoder, const cap_frame *frame);
/* Delivers what is still incomplete, and frees all memory. */
void cap_decoder_finish(cap_decoder *decoder);

#endif
