#include "ip.h"

#include <netinet/in.h>

enum { EXTENSION_LEN = 8 };

/* Drops link padding. A length of 0 is left by segmentation offload, and means the whole frame. */
static void set_length(cap_payload *packet, size_t header_len, size_t stated)
{
    if (stated)
        packet->len = header_len + stated;
    packet->at.octets = cap_first(packet->at.octets, packet->len);
}

static void set_addresses(cap_payload *packet, uint16_t version, const uint8_t *pair, size_t len)
{
    packet->at.src.ip_version = packet->at.dst.ip_version = version;
    memcpy(packet->at.src.address, pair, len);
    memcpy(packet->at.dst.address, pair + len, len);
}

static bool read_ipv4(cap_payload *packet, cap_fragment *fragment)
{
    const uint8_t *header = packet->at.octets.data;
    size_t header_len = (size_t)(header[0] & 15) * 4;
    if (packet->at.octets.len < CAP_IPV4_LEN || header_len < CAP_IPV4_LEN)
        return false;
    uint16_t place = cap_u16(header + 6);
    *fragment = (cap_fragment){cap_u16(header + 4), (size_t)(place & 0x1fff) * 8, place & 0x2000};
    packet->protocol = header[9];
    set_addresses(packet, 4, header + 12, 4);
    set_length(packet, 0, cap_u16(header + 2));
    return cap_advance(packet, header_len);
}

/* RFC 8200 section 4, RFC 4302. */
bool cap_skip_extensions(cap_payload *packet, cap_fragment *fragment)
{
    while (!fragment->offset && !fragment->more) {
        uint8_t kind = packet->protocol;
        if (kind != IPPROTO_HOPOPTS && kind != IPPROTO_ROUTING && kind != IPPROTO_DSTOPTS &&
            kind != IPPROTO_FRAGMENT && kind != IPPROTO_AH)
            break;
        const uint8_t *header = packet->at.octets.data;
        if (packet->at.octets.len < EXTENSION_LEN)
            return false;
        size_t unit = kind == IPPROTO_FRAGMENT ? 0 : kind == IPPROTO_AH ? 4 : 8;
        if (kind == IPPROTO_FRAGMENT)
            *fragment =
                (cap_fragment){cap_u32(header + 4), cap_u16(header + 2) & 0xfff8U, header[3] & 1};
        packet->protocol = header[0];
        if (!cap_advance(packet, EXTENSION_LEN + unit * header[1]))
            return false;
    }
    return true;
}

static bool read_ipv6(cap_payload *packet)
{
    const uint8_t *header = packet->at.octets.data;
    if (packet->at.octets.len < CAP_IPV6_LEN)
        return false;
    packet->protocol = header[6];
    set_addresses(packet, 6, header + 8, 16);
    set_length(packet, CAP_IPV6_LEN, cap_u16(header + 4));
    return cap_advance(packet, CAP_IPV6_LEN);
}

bool cap_read_ip(cap_payload *packet, cap_fragment *fragment)
{
    int version = packet->at.octets.len ? packet->at.octets.data[0] >> 4 : 0;
    *fragment = (cap_fragment){0};
    return (version == 4 ? read_ipv4(packet, fragment) : version == 6 && read_ipv6(packet)) &&
           cap_skip_extensions(packet, fragment);
}

uint16_t cap_checksum(uint64_t extra, uk_span octets)
{
    uint64_t sum = extra;
    for (size_t at = 0; at < octets.len; at++)
        sum += (uint64_t)octets.data[at] << (at % 2 ? 0 : 8);
    while (sum > UINT16_MAX)
        sum = (sum & UINT16_MAX) + (sum >> 16);
    return (uint16_t)~sum;
}
