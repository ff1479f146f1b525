#include "wrapping.h"

#include "ip.h"
#include "lanes.h"

#include <netinet/in.h>
#include <pcap/dlt.h>

enum { NO_TYPE = -1, TAG_LEN = 4, LINKTYPE_RAW = 101 };
enum { PROTOCOL_ETHERIP = 97, PROTOCOL_L2TP = 115, PROTOCOL_MPLS = 137, PROTOCOL_ETHERNET = 143 };
/* Padding, a frame check sequence, or the time stamp of a tap. */
enum { TRAILER_MAX = 64 };

typedef struct {
    int link_type;
    int type_at; /* where the EtherType is */
    size_t header_len;
} link_layer;

static const link_layer *find_link(int link_type)
{
    static const link_layer links[] = {
        {DLT_EN10MB, 12, 14},   {DLT_LINUX_SLL, 14, 16},    {DLT_LINUX_SLL2, 0, 20},
        {DLT_RAW, NO_TYPE, 0},  {LINKTYPE_RAW, NO_TYPE, 0}, {DLT_NULL, NO_TYPE, 4},
        {DLT_LOOP, NO_TYPE, 4}, {DLT_IPV4, NO_TYPE, 0},     {DLT_IPV6, NO_TYPE, 0},
    };
    for (size_t i = 0; i < UK_COUNT(links); i++)
        if (links[i].link_type == link_type)
            return &links[i];
    return NULL;
}

bool cap_link_is_plain(int link_type)
{
    return find_link(link_type) != NULL;
}

bool cap_strip_link(int link_type, uk_span frame, size_t *at)
{
    const link_layer *link = find_link(link_type);
    if (!link || frame.len <= link->header_len)
        return false;
    int type = link->type_at == NO_TYPE ? NO_TYPE : cap_u16(frame.data + link->type_at);
    *at = link->header_len;
    /* 802.1Q, 802.1ad, and QinQ as it was before that */
    for (; (type == 0x8100 || type == 0x88a8 || type == 0x9100) && frame.len - *at > TAG_LEN;
         *at += TAG_LEN)
        type = cap_u16(frame.data + *at + 2);
    int version = frame.data[*at] >> 4;
    int due = version == 4 ? CAP_TYPE_IPV4 : CAP_TYPE_IPV6;
    return (version == 4 || version == 6) && (type == NO_TYPE || type == due);
}

static bool is_tunnel_protocol(uint8_t protocol)
{
    return protocol == IPPROTO_GRE || protocol == IPPROTO_IPIP || protocol == IPPROTO_IPV6 ||
           protocol == PROTOCOL_ETHERIP || protocol == PROTOCOL_L2TP || protocol == PROTOCOL_MPLS ||
           protocol == PROTOCOL_ETHERNET;
}

bool cap_is_known_tunnel(const cap_payload *packet)
{
    if (packet->protocol != IPPROTO_UDP)
        return is_tunnel_protocol(packet->protocol);
    /* L2TP, GTP-U, GRE, VXLAN and its GPE, CAPWAP, GENEVE, MPLS, Linux's VXLAN, TZSP */
    uint16_t port = packet->at.dst.port;
    return port == 1701 || port == 2152 || port == 4754 || port == 4789 || port == 4790 ||
           port == 5247 || port == 6081 || port == 6635 || port == 8472 || port == 37008;
}

static bool may_lead_to_snmp(uint8_t protocol, bool is_v6)
{
    if (is_v6 && (protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_ROUTING ||
                  protocol == IPPROTO_FRAGMENT || protocol == IPPROTO_DSTOPTS))
        return true;
    return protocol == IPPROTO_UDP || protocol == IPPROTO_TCP || protocol == IPPROTO_AH ||
           protocol == IPPROTO_ESP || protocol == (is_v6 ? IPPROTO_ICMPV6 : IPPROTO_ICMP) ||
           is_tunnel_protocol(protocol);
}

/* What might be a packet. */
typedef struct {
    uk_span octets;
    size_t room;   /* from its start to the end of the wrapping, on the wire */
    uint16_t type; /* the two octets before it */
} candidate;

static bool ends_the_wrapping(const candidate *c, size_t len)
{
    return len <= c->room && c->room - len <= TRAILER_MAX;
}

static bool udp_agrees(const candidate *c, size_t header_len, size_t len)
{
    return c->octets.len >= header_len + CAP_UDP_LEN &&
           cap_u16(c->octets.data + header_len + 4) == len - header_len;
}

/* Offloading leaves the checksum, and even the length, to the hardware. */
static size_t ipv4_len(const candidate *c)
{
    const uint8_t *header = c->octets.data;
    size_t header_len = (size_t)(header[0] & 15) * 4;
    bool is_announced = c->type == CAP_TYPE_IPV4;
    size_t len = cap_u16(header + 2);
    len = len == 0 && is_announced ? c->room : len;
    if (header_len < CAP_IPV4_LEN || header_len > c->octets.len || len <= header_len ||
        header[6] & 0x80 || !may_lead_to_snmp(header[9], false))
        return 0;
    bool is_borne_out = is_announced || cap_checksum(0, cap_first(c->octets, header_len)) == 0 ||
                        (header[9] == IPPROTO_UDP && udp_agrees(c, header_len, len)) ||
                        (header_len == CAP_IPV4_LEN && ends_the_wrapping(c, len));
    return is_borne_out ? len : 0;
}

static size_t ipv6_len(const candidate *c)
{
    const uint8_t *header = c->octets.data;
    size_t len = CAP_IPV6_LEN + (size_t)cap_u16(header + 4);
    if (c->octets.len < CAP_IPV6_LEN || len == CAP_IPV6_LEN || !may_lead_to_snmp(header[6], true))
        return 0;
    /* Only these ranges are in use: ::/8, 2000::/3 and fc00::/6. */
    bool has_source = header[8] == 0 || header[8] >> 5 == 1 || header[8] >= 0xfc;
    bool is_borne_out = c->type == CAP_TYPE_IPV6 ||
                        (header[6] == IPPROTO_UDP && udp_agrees(c, CAP_IPV6_LEN, len)) ||
                        (has_source && header[7] > 0 && ends_the_wrapping(c, len));
    return is_borne_out ? len : 0;
}

bool cap_glimpses_ip(uk_span octets)
{
    enum { V4_PROTOCOL_AT = 9, V6_LENGTH_AT = 4, V6_PROTOCOL_AT = 6 };
    cap_hits hits = {0};
    for (size_t at = 0; at < CAP_GLANCE && at + V4_PROTOCOL_AT + sizeof hits <= octets.len;
         at += sizeof hits) {
        cap_lanes first = cap_load(octets.data + at);
        cap_lanes v4 = cap_load(octets.data + at + V4_PROTOCOL_AT);
        cap_lanes v6 = cap_load(octets.data + at + V6_PROTOCOL_AT);
        hits |= (first == 0x45) & ((v4 == IPPROTO_UDP) | (v4 == IPPROTO_TCP));
        cap_hits fits = cap_load(octets.data + at + V6_LENGTH_AT) <= (uint8_t)(octets.len >> 8);
        hits |= ((first & 0xf0) == 0x60) & fits &
                ((v6 == IPPROTO_UDP) | (v6 == IPPROTO_TCP) | (v6 == IPPROTO_FRAGMENT));
    }
    return cap_any(hits);
}

cap_extent cap_find_ip(uk_span octets, size_t wire_len, size_t window)
{
    for (size_t at = 0; at < window && at + CAP_IPV4_LEN <= octets.len; at++) {
        int version = octets.data[at] >> 4;
        if (version != 4 && version != 6)
            continue;
        const candidate c = {cap_after(octets, at), wire_len - at,
                             at >= 2 ? cap_u16(octets.data + at - 2) : 0};
        size_t len = version == 4 ? ipv4_len(&c) : ipv6_len(&c);
        if (len)
            return (cap_extent){at, len};
    }
    return (cap_extent){0, 0};
}
