/* Reassembles IPv4 and IPv6 datagrams. */
#ifndef CAP_FRAGMENTS_H
#define CAP_FRAGMENTS_H

#include "base/map.h"
#include "payload.h"

enum {
    CAP_DATAGRAMS_MAX = 256,
    CAP_DEEP_DATAGRAMS_MAX = 16, /* within more than one tunnel */
    CAP_FRAGMENT_SECONDS = 30,
};

typedef struct {
    uint32_t id;
    size_t offset;
    bool more;
} cap_fragment;

typedef struct {
    /* Gets each datagram, or as much of its start as came. */
    void (*on_datagram)(cap_payload *datagram, void *context);
    void *context;
    cap_sink *sink;
    cli_map map;
} cap_fragments;

void cap_fragments_add(cap_fragments *fragments, const cap_payload *packet, cap_fragment place);
/* Gives up on datagrams of which nothing has come for CAP_FRAGMENT_SECONDS. */
void cap_fragments_expire(cap_fragments *fragments, int64_t now);
void cap_fragments_finish(cap_fragments *fragments);

#endif
