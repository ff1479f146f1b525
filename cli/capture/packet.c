#include "packet.h"

#include "ip.h"
#include "wrapping.h"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

enum { TCP_LEN = 20, ICMP_LEN = 8, SFLOW_PORT = 6343 };

static void skip(cap_decoder *decoder, const cap_payload *packet)
{
    decoder->sink->counts.other++;
    cap_skip(decoder->sink, packet->at.frame, packet->at.octets);
}

static bool is_snapped(const cap_payload *packet)
{
    return packet->at.octets.len < packet->len && packet->at.truncated == CAP_SNAPPED;
}

/* The packet at `place` in the wrapping, which is left holding what follows it. */
static cap_payload take_packet(cap_decoder *decoder, cap_payload *wrapping, cap_extent place)
{
    cap_payload packet = *wrapping;
    cap_skip(decoder->sink, packet.at.frame, cap_first(packet.at.octets, place.at));
    packet.at.octets = cap_first(cap_after(packet.at.octets, place.at), place.len);
    packet.at.src = packet.at.dst = (cap_endpoint){0};
    packet.len = place.len;
    /* A mirror may cut what it copies. */
    packet.at.truncated = packet.at.truncated ? packet.at.truncated : CAP_SNAPPED;
    if (!cap_advance(wrapping, place.at + place.len))
        cap_advance(wrapping, wrapping->len);
    return packet;
}

/* Replaces a payload that is no message by the IP packet in it, or counts it and is false. */
static bool unwrap(cap_decoder *decoder, cap_payload *packet)
{
    bool is_suspect = cap_looks_like_v3(packet->at.octets);
    bool is_tunnel = cap_is_known_tunnel(packet);
    /* sFlow cuts the packets that it samples, and its next record would pass for their ends. */
    bool may_enter = packet->tunnels < CAP_TUNNELS_MAX && packet->at.dst.port != SFLOW_PORT;
    cap_extent place = {0, 0};
    if (may_enter && (is_suspect || is_tunnel || cap_glimpses_ip(packet->at.octets)))
        place = cap_find_ip(packet->at.octets, packet->len,
                            is_suspect || is_tunnel ? CAP_WRAPPING_MAX : CAP_GLANCE);
    if (place.len) {
        cap_payload inner = take_packet(decoder, packet, place);
        cap_skip(decoder->sink, packet->at.frame, packet->at.octets);
        *packet = inner;
        packet->tunnels++;
        return true;
    }
    if (is_suspect)
        cap_unread(decoder->sink, "frame", packet->at.frame);
    if (packet->protocol == IPPROTO_UDP && !is_tunnel) {
        cap_count_other(decoder->sink, &packet->at);
    } else {
        decoder->sink->counts.other++;
        decoder->sink->counts.snapped +=
            is_tunnel && is_snapped(packet) && packet->at.octets.len < 2 * CAP_GLANCE;
    }
    return false;
}

static void read_ports(cap_payload *packet)
{
    packet->at.src.port = cap_u16(packet->at.octets.data);
    packet->at.dst.port = cap_u16(packet->at.octets.data + 2);
}

static bool read_udp(cap_decoder *decoder, cap_payload *packet)
{
    size_t stated = cap_u16(packet->at.octets.data + 4);
    read_ports(packet);
    if (stated && stated < packet->len) {
        cap_skip(decoder->sink, packet->at.frame, cap_after(packet->at.octets, stated));
        packet->at.octets = cap_first(packet->at.octets, stated);
        packet->len = stated;
    }
    if (packet->at.octets.len == packet->len)
        packet->at.truncated = CAP_WHOLE;
    return cap_advance(packet, CAP_UDP_LEN);
}

static void read_tcp(cap_decoder *decoder, cap_payload *packet)
{
    const uint8_t *header = packet->at.octets.data;
    size_t header_len = (size_t)(header[12] >> 4) * 4;
    read_ports(packet);
    if (header_len < TCP_LEN || !cap_advance(packet, header_len))
        skip(decoder, packet);
    else if (!cap_streams_add(&decoder->streams, decoder->sink, packet, cap_u32(header + 4),
                              header[13]))
        decoder->sink->counts.other++;
}

static bool is_icmp_error(const cap_payload *packet)
{
    if (packet->at.octets.len < ICMP_LEN)
        return false;
    uint8_t type = packet->at.octets.data[0];
    if (packet->protocol == IPPROTO_ICMPV6)
        return !(type & ICMP6_INFOMSG_MASK);
    return packet->protocol == IPPROTO_ICMP &&
           (type == ICMP_DEST_UNREACH || type == ICMP_SOURCE_QUENCH || type == ICMP_REDIRECT ||
            type == ICMP_TIME_EXCEEDED || type == ICMP_PARAMETERPROB);
}

/* It only quotes a message that was sent before, so it is other traffic. */
static void read_icmp_error(cap_sink *sink, cap_payload *packet)
{
    const uint8_t *header = packet->at.octets.data;
    bool is_v6 = packet->protocol == IPPROTO_ICMPV6;
    bool is_unreachable = is_v6 ? header[0] == ICMP6_DST_UNREACH
                                : header[0] == ICMP_DEST_UNREACH && header[1] != ICMP_FRAG_NEEDED;
    cap_fragment fragment;
    sink->counts.other++;
    if (!is_unreachable || !sink->on_unreachable || !cap_advance(packet, ICMP_LEN) ||
        !cap_read_ip(packet, &fragment) || fragment.offset || packet->protocol != IPPROTO_UDP ||
        packet->at.octets.len < CAP_UDP_LEN)
        return;
    read_ports(packet);
    cap_advance(packet, CAP_UDP_LEN);
    sink->on_unreachable(&packet->at,
                         header[1] == (is_v6 ? ICMP6_DST_UNREACH_NOPORT : ICMP_PORT_UNREACH),
                         sink->context);
}

/* True if it was a tunnel, and `packet` is now the IP packet that was inside. */
static bool read_transport(cap_decoder *decoder, cap_payload *packet)
{
    bool is_udp = packet->protocol == IPPROTO_UDP;
    bool is_tcp = packet->protocol == IPPROTO_TCP;
    if ((is_udp || is_tcp) && packet->at.octets.len < (is_udp ? CAP_UDP_LEN : TCP_LEN)) {
        decoder->sink->counts.snapped += is_snapped(packet);
        skip(decoder, packet);
    } else if (is_tcp) {
        read_tcp(decoder, packet);
    } else if (is_udp && !read_udp(decoder, packet)) {
        skip(decoder, packet);
    } else if (is_udp) {
        return !cap_offer(decoder->sink, &packet->at) && unwrap(decoder, packet);
    } else if (is_icmp_error(packet)) {
        read_icmp_error(decoder->sink, packet);
    } else {
        return unwrap(decoder, packet);
    }
    return false;
}

static void on_datagram(cap_payload *datagram, void *context);

static void add_fragment(cap_decoder *decoder, const cap_payload *packet, cap_fragment place)
{
    cap_fragments *fragments = &decoder->fragments[packet->tunnels];
    decoder->depths = packet->tunnels < decoder->depths ? decoder->depths : packet->tunnels + 1U;
    fragments->on_datagram = on_datagram;
    fragments->context = decoder;
    fragments->sink = decoder->sink;
    cap_fragments_add(fragments, packet, place);
}

static void read_packet(cap_decoder *decoder, cap_payload *packet)
{
    cap_fragment fragment;
    decoder->found_any = true;
    do {
        uk_span all = packet->at.octets;
        if (!cap_read_ip(packet, &fragment)) {
            decoder->sink->counts.other++;
            decoder->sink->counts.snapped +=
                is_snapped(packet) && packet->at.octets.len < CAP_IPV6_LEN;
            cap_skip(decoder->sink, packet->at.frame, all);
            return;
        }
        size_t end = (size_t)(packet->at.octets.data - all.data) + packet->at.octets.len;
        cap_skip(decoder->sink, packet->at.frame, cap_after(all, end));
        if (fragment.offset || fragment.more) {
            add_fragment(decoder, packet, fragment);
            return;
        }
    } while (read_transport(decoder, packet));
}

static void on_datagram(cap_payload *datagram, void *context)
{
    cap_decoder *decoder = context;
    cap_fragment nested = {0};
    if (!cap_skip_extensions(datagram, &nested) || nested.offset || nested.more)
        skip(decoder, datagram);
    else if (read_transport(decoder, datagram))
        read_packet(decoder, datagram);
}

/* Wireshark's exported PDUs, and links of the user's own, end in a message without any IP. */
static bool read_bare_message(cap_decoder *decoder, const cap_payload *frame)
{
    cap_message message = frame->at;
    message.truncated = CAP_WHOLE;
    for (size_t at = 0; at < CAP_WRAPPING_MAX && at < frame->at.octets.len; at++) {
        uint64_t size;
        message.octets = cap_after(frame->at.octets, at);
        if (cap_is_snmp(message.octets, &size) && size == message.octets.len) {
            cap_skip(decoder->sink, message.frame, cap_first(frame->at.octets, at));
            return decoder->found_any = cap_offer(decoder->sink, &message);
        }
    }
    return false;
}

/* Returns the first IP packet. There may be more, as 802.11 joins several in a frame. */
static uk_span search_frame(cap_decoder *decoder, int link_type, cap_payload *frame)
{
    uk_span first = {NULL, 0};
    for (cap_extent place;
         (place = cap_find_ip(frame->at.octets, frame->len, CAP_WRAPPING_MAX)).len;) {
        cap_payload packet = take_packet(decoder, frame, place);
        first = first.len ? first : packet.at.octets;
        read_packet(decoder, &packet);
    }
    bool is_strange = !cap_link_is_plain(link_type);
    if (first.len) {
        cap_skip(decoder->sink, frame->at.frame, frame->at.octets);
    } else if (!is_strange || !read_bare_message(decoder, frame)) {
        decoder->sink->counts.snapped += is_snapped(frame) && frame->at.octets.len < CAP_GLANCE;
        decoder->strange_link = is_strange ? link_type : decoder->strange_link;
        decoder->met_strange |= is_strange;
        skip(decoder, frame);
    }
    return first;
}

void cap_decode(cap_decoder *decoder, const cap_frame *frame)
{
    cap_sink *sink = decoder->sink;
    cap_payload packet = {.at = {.frame = frame->number,
                                 .time = frame->time,
                                 .octets = frame->octets,
                                 .truncated = frame->is_from_text ? CAP_DUMP_ENDED : CAP_SNAPPED},
                          .len = frame->wire_len > frame->octets.len ? frame->wire_len
                                                                     : frame->octets.len};
    sink->counts.frames++;
    sink->latest = frame->time;
    for (size_t i = 0; i < decoder->depths; i++)
        if (cli_map_oldest(&decoder->fragments[i].map))
            cap_fragments_expire(&decoder->fragments[i], frame->time.seconds);

    size_t at;
    uk_span ip;
    if (cap_strip_link(frame->link_type, frame->octets, &at)) {
        cap_advance(&packet, at);
        ip = packet.at.octets;
        read_packet(decoder, &packet);
    } else {
        ip = search_frame(decoder, frame->link_type, &packet);
    }
    if (sink->on_frame)
        sink->on_frame(frame, ip, sink->context);
}

void cap_decoder_finish(cap_decoder *decoder)
{
    for (size_t i = 0; i < decoder->depths; i++)
        cap_fragments_finish(&decoder->fragments[i]);
    cap_streams_finish(&decoder->streams);
}
