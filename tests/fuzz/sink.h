/* Takes the messages that a capture reader finds, and reads every octet of them. */
#ifndef FUZZ_SINK_H
#define FUZZ_SINK_H

#include "capture/capture.h"
#include "fuzz.h"

/* `context` is a uint64_t, which becomes a checksum of all that was delivered. */
static inline void fuzz_on_message(const cap_message *message, void *context)
{
    uint64_t *sum = context;
    char text[CAP_ENDPOINT_SIZE];
    FUZZ_CHECK(message->frame > 0 && message->octets.len > 0);
    FUZZ_CHECK(fuzz_is_plain(cap_endpoint_text(&message->src, text)));
    FUZZ_CHECK(fuzz_is_plain(cap_address_text(&message->dst, text)));
    *sum += message->frame + message->truncated;
    for (size_t i = 0; i < message->octets.len; i++)
        *sum = *sum * 31 + message->octets.data[i];
}

static inline void fuzz_on_unreachable(const cap_message *quoted, bool is_port, void *context)
{
    uint64_t *sum = context;
    for (size_t i = 0; i < quoted->octets.len; i++)
        *sum = *sum * 31 + quoted->octets.data[i] + is_port;
}

static inline cap_sink fuzz_sink(uint64_t *sum)
{
    return (cap_sink){
        .on_message = fuzz_on_message, .on_unreachable = fuzz_on_unreachable, .context = sum};
}

#endif
