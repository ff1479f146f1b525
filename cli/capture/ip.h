/* IPv4 and IPv6 headers. */
#ifndef CAP_IP_H
#define CAP_IP_H

#include "fragments.h"
#include "sniff.h"

enum { CAP_ETHERNET_LEN = 14, CAP_IPV4_LEN = 20, CAP_IPV6_LEN = 40, CAP_UDP_LEN = 8 };
enum { CAP_TYPE_IPV4 = 0x0800, CAP_TYPE_IPV6 = 0x86dd }; /* EtherTypes */

/* Takes the header and its extensions off the packet. False if they are bad or cut short. */
bool cap_read_ip(cap_payload *packet, cap_fragment *fragment);
/* Stops behind a header that makes the packet a fragment. */
bool cap_skip_extensions(cap_payload *packet, cap_fragment *fragment);

/* The Internet checksum (RFC 1071) of the octets and `extra`; 0 if they include a right one. */
uint16_t cap_checksum(uint64_t extra, uk_span octets);

/* Steps over a header that lies within the packet's stated length. */
static inline bool cap_advance(cap_payload *packet, size_t header_len)
{
    if (header_len > packet->len)
        return false;
    packet->len -= header_len;
    packet->at.octets = cap_after(packet->at.octets, header_len);
    return true;
}

#endif
