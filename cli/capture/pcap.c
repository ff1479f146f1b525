/* Classic pcap, through libpcap. */
#include "frames.h"

#include <pcap/pcap.h>
#include <stdio_ext.h>
#include <stdlib.h>

enum { SNAP_LENGTH_AT = 16, SNAP_LENGTH_END = 20, BILLION = 1000000000 };

typedef struct {
    cap_source *in;
    size_t position; /* as far as the snap length */
    _Alignas(CAP_ALIGNMENT) char buffer[CAP_READ_SIZE];
} feed;

/*
 * libpcap cuts each frame to the header's snap length, which some writers state wrongly.
 * For a length of 0 it takes the greatest that it allows.
 */
static ssize_t read_without_snap_length(void *cookie, char *out, size_t size)
{
    feed *f = cookie;
    size_t count = cap_read(f->in, out, size);
    for (size_t i = 0; i < count && f->position < SNAP_LENGTH_END; i++)
        if (f->position++ >= SNAP_LENGTH_AT)
            out[i] = 0;
    return (ssize_t)count;
}

static void read_frames(pcap_t *pcap, cap_decoder *decoder, cap_progress *progress)
{
    cap_frame frame = {.link_type = pcap_datalink(pcap)};
    struct pcap_pkthdr *header;
    const uint8_t *octets;
    int status;
    while ((status = pcap_next_ex(pcap, &header, &octets)) == 1) {
        uint32_t fraction = (uint32_t)header->ts.tv_usec;
        frame.number = ++progress->frames;
        frame.time = (cap_time){(uint32_t)header->ts.tv_sec, fraction % BILLION, true};
        frame.octets = (uk_span){octets, header->caplen};
        frame.wire_len = header->len;
        cap_decode(decoder, &frame);
    }
    if (status == PCAP_ERROR)
        snprintf(progress->reason, sizeof progress->reason, "%s", pcap_geterr(pcap));
}

void cap_read_pcap(cap_source *in, cap_decoder *decoder, cap_progress *progress)
{
    _Static_assert(sizeof progress->reason >= PCAP_ERRBUF_SIZE, "room for libpcap's error");
    feed *f = cli_need(aligned_alloc(CAP_ALIGNMENT, sizeof *f));
    f->in = in;
    f->position = 0;
    FILE *file =
        cli_need(fopencookie(f, "r", (cookie_io_functions_t){.read = read_without_snap_length}));
    setvbuf(file, f->buffer, _IOFBF, sizeof f->buffer);
    __fsetlocking(file, FSETLOCKING_BYCALLER);
    pcap_t *pcap = pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO,
                                                            progress->reason);
    progress->has_header = pcap != NULL;
    if (pcap) {
        read_frames(pcap, decoder, progress);
        pcap_close(pcap);
    } else {
        fclose(file);
    }
    free(f);
}
