#include "packet.h"

#include "sniff.h"

#include <netinet/in.h>
#include <pcap/dlt.h>

enum { TYPE_IPV4 = 0x0800, TYPE_IPV6 = 0x86dd, NO_TYPE = -1 };
enum { IPV4_LEN = 20, IPV6_LEN = 40, UDP_LEN = 8, TCP_LEN = 20, EXTENSION_LEN = 8, TAG_LEN = 4 };

typedef struct {
    int link_type;
    int type_at; /* where the EtherType is */
    size_t header_len;
} link_layer;

/* In the order in which cap_guess_link() tries them. */
static const link_layer links[] = {
    {DLT_EN10MB, 12, 14},   {DLT_LINUX_SLL, 14, 16}, {DLT_LINUX_SLL2, 0, 20},
    {DLT_RAW, NO_TYPE, 0},  {DLT_NULL, NO_TYPE, 4},  {DLT_LOOP, NO_TYPE, 4},
    {DLT_IPV4, NO_TYPE, 0}, {DLT_IPV6, NO_TYPE, 0},
};

static uint16_t u16(const uint8_t *at)
{
    return (uint16_t)(at[0] << 8 | at[1]);
}

static uint32_t u32(const uint8_t *at)
{
    return (uint32_t)u16(at) << 16 | u16(at + 2);
}

static const link_layer *find_link(int link_type)
{
    for (size_t i = 0; i < UK_COUNT(links); i++)
        if (links[i].link_type == link_type)
            return &links[i];
    return NULL;
}

bool cap_link_is_known(int link_type)
{
    return find_link(link_type) != NULL;
}

/* Returns the IP version, or 0, and leaves `in` at the IP header. */
static int strip_link(const link_layer *link, uk_span *in)
{
    if (!link || in->len <= link->header_len)
        return 0;
    int type = link->type_at == NO_TYPE ? NO_TYPE : u16(in->data + link->type_at);
    *in = cap_after(*in, link->header_len);
    /* 802.1Q, 802.1ad, and QinQ as it was before that */
    while ((type == 0x8100 || type == 0x88a8 || type == 0x9100) && in->len > TAG_LEN) {
        type = u16(in->data + 2);
        *in = cap_after(*in, TAG_LEN);
    }
    int version = in->data[0] >> 4;
    int due = version == 4 ? TYPE_IPV4 : TYPE_IPV6;
    return (version == 4 || version == 6) && (type == NO_TYPE || type == due) ? version : 0;
}

int cap_guess_link(uk_span octets)
{
    for (size_t i = 0; i < UK_COUNT(links); i++) {
        uk_span ip = octets;
        if (strip_link(&links[i], &ip) && ip.len >= IPV4_LEN)
            return links[i].link_type;
    }
    return -1;
}

/* Steps over a header that lies within the packet's stated length. */
static bool advance(cap_payload *packet, size_t header_len)
{
    if (header_len > packet->len)
        return false;
    packet->len -= header_len;
    packet->at.octets = cap_after(packet->at.octets, header_len);
    return true;
}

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
    if (packet->at.octets.len < IPV4_LEN || header_len < IPV4_LEN)
        return false;
    uint16_t place = u16(header + 6);
    *fragment = (cap_fragment){u16(header + 4), (size_t)(place & 0x1fff) * 8, place & 0x2000};
    packet->protocol = header[9];
    set_addresses(packet, 4, header + 12, 4);
    set_length(packet, 0, u16(header + 2));
    return advance(packet, header_len);
}

/* Stops behind a header that makes the packet a fragment. RFC 8200 section 4, RFC 4302. */
static bool skip_extensions(cap_payload *packet, cap_fragment *fragment)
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
            *fragment = (cap_fragment){u32(header + 4), u16(header + 2) & 0xfff8U, header[3] & 1};
        packet->protocol = header[0];
        if (!advance(packet, EXTENSION_LEN + unit * header[1]))
            return false;
    }
    return true;
}

static bool read_ipv6(cap_payload *packet)
{
    const uint8_t *header = packet->at.octets.data;
    if (packet->at.octets.len < IPV6_LEN)
        return false;
    packet->protocol = header[6];
    set_addresses(packet, 6, header + 8, 16);
    set_length(packet, IPV6_LEN, u16(header + 4));
    return advance(packet, IPV6_LEN);
}

static bool read_udp(cap_decoder *decoder, cap_payload *packet)
{
    size_t stated = u16(packet->at.octets.data + 4);
    if (stated < packet->len)
        set_length(packet, 0, stated);
    if (!advance(packet, UDP_LEN))
        return false;
    if (packet->at.octets.len == packet->len)
        packet->at.truncated = CAP_WHOLE;
    cap_deliver(decoder->sink, &packet->at);
    return true;
}

static bool read_tcp(cap_decoder *decoder, cap_payload *packet)
{
    const uint8_t *header = packet->at.octets.data;
    size_t header_len = (size_t)(header[12] >> 4) * 4;
    return header_len >= TCP_LEN && advance(packet, header_len) &&
           cap_streams_add(&decoder->streams, decoder->sink, packet, u32(header + 4), header[13]);
}

/* An ICMP error only quotes a message that has been seen already, so it is other traffic. */
static void read_transport(cap_payload *packet, void *context)
{
    cap_decoder *decoder = context;
    cap_fragment nested = {0};
    bool is_ip = skip_extensions(packet, &nested) && !nested.offset && !nested.more;
    bool is_udp = is_ip && packet->protocol == IPPROTO_UDP;
    bool is_tcp = is_ip && packet->protocol == IPPROTO_TCP;
    bool taken = false;
    if ((is_udp || is_tcp) && packet->at.octets.len >= (is_udp ? UDP_LEN : TCP_LEN)) {
        packet->at.src.port = u16(packet->at.octets.data);
        packet->at.dst.port = u16(packet->at.octets.data + 2);
        taken = is_udp ? read_udp(decoder, packet) : read_tcp(decoder, packet);
    } else if (is_udp || is_tcp) {
        decoder->sink->counts.snapped +=
            packet->at.octets.len < packet->len && packet->at.truncated == CAP_SNAPPED;
    }
    decoder->sink->counts.other += !taken;
}

static cap_fragments *fragments_of(cap_decoder *decoder)
{
    decoder->fragments.on_datagram = read_transport;
    decoder->fragments.context = decoder;
    decoder->fragments.counts = &decoder->sink->counts;
    return &decoder->fragments;
}

void cap_decode(cap_decoder *decoder, const cap_frame *frame)
{
    cap_counts *counts = &decoder->sink->counts;
    size_t unseen = frame->wire_len > frame->octets.len ? frame->wire_len - frame->octets.len : 0;
    cap_payload packet = {.at = {.frame = frame->number,
                                 .seconds = frame->seconds,
                                 .octets = frame->octets,
                                 .truncated = CAP_SNAPPED}};
    counts->frames++;
    if (decoder->fragments.map.oldest)
        cap_fragments_expire(&decoder->fragments, frame->seconds);

    cap_fragment fragment = {0};
    int version = strip_link(find_link(frame->link_type), &packet.at.octets);
    packet.len = packet.at.octets.len + unseen;
    if (!version || !(version == 4 ? read_ipv4(&packet, &fragment) : read_ipv6(&packet)) ||
        !skip_extensions(&packet, &fragment)) {
        counts->other++;
        counts->snapped += unseen && packet.at.octets.len < IPV6_LEN;
    } else if (fragment.offset || fragment.more) {
        cap_fragments_add(fragments_of(decoder), &packet, fragment);
    } else {
        read_transport(&packet, decoder);
    }
}

void cap_decoder_finish(cap_decoder *decoder)
{
    cap_fragments_finish(&decoder->fragments);
    cap_streams_finish(&decoder->streams);
}
