/*
 * Finds the IP packet inside a link layer, tag, tunnel or mirror. They are too many to decode
 * one by one, but an IP header bears itself out: by its checksum, its lengths or its EtherType.
 */
#ifndef CAP_WRAPPING_H
#define CAP_WRAPPING_H

#include "payload.h"

enum { CAP_WRAPPING_MAX = 512, CAP_GLANCE = 64 };

typedef struct {
    size_t at;
    size_t len; /* as its header states; 0 if there is no packet */
} cap_extent;

/* The first packet that starts within `window` of these octets, which were `wire_len` in all. */
cap_extent cap_find_ip(uk_span octets, size_t wire_len, size_t window);

/* A quick look at the first CAP_GLANCE octets, for what shows no other sign of being a tunnel. */
bool cap_glimpses_ip(uk_span octets);

/* The commonest links need no search. */
bool cap_link_is_plain(int link_type);
/* False unless the link is one of them and says that IP follows, at `*at`. */
bool cap_strip_link(int link_type, uk_span frame, size_t *at);

/* By its protocol, or for UDP its ports. Others may be tunnels too. */
bool cap_is_known_tunnel(const cap_payload *packet);

#endif
