/* The two formats of capture file. Each reader hands every frame to the decoder. */
#ifndef CAP_FRAMES_H
#define CAP_FRAMES_H

#include "packet.h"
#include "source.h"

enum { CAP_BLOCK_MAX = 16 << 20, CAP_INTERFACES_MAX = 65536 };

typedef struct {
    bool has_header;
    uint64_t frames;
    char reason[CAP_ERROR_SIZE / 2]; /* why the rest could not be read, or empty */
} cap_progress;

void cap_read_pcap(cap_source *in, cap_decoder *decoder, cap_progress *progress);
void cap_read_pcapng(cap_source *in, cap_decoder *decoder, cap_progress *progress);

#endif
