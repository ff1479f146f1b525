#include "decrypted.h"

#include "capture/ip.h"
#include "capture/streams.h"
#include "command.h"
#include "output.h"
#include "usm/base/ber.h"
#include "usm/outgoing.h"

#include <errno.h>
#include <inttypes.h>
#include <netinet/in.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <unistd.h>

enum { TYPE_EXPERIMENTAL = 0x88b5, HOPS = 64 };
enum { HEADERS_MAX = CAP_ETHERNET_LEN + CAP_IPV6_LEN + CAP_UDP_LEN, DATAGRAM_MAX = 65507 };
enum { FLAG_REPORTABLE = 4, MESSAGE_HEADER_MAX = 128 };

struct vf_decrypted {
    int fd;
    const char *name;
    pcap_t *pcap;
    pcap_dumper_t *dumper; /* NULL until there is something to write */
    int failure;
    uint64_t replaced; /* the frame whose place the last message took */
    uint64_t moved;
    uint64_t cut;
    char buffer[1 << 16]; /* our own, so that it can be wiped */
    uint8_t frame[HEADERS_MAX + CAP_STREAM_MESSAGE_MAX];
};

static bool start(vf_decrypted *out)
{
    if (out->dumper || out->failure)
        return !out->failure;
    FILE *file = vf_empty_output(out->fd) ? fdopen(out->fd, "w") : NULL;
    if (!file) {
        out->failure = errno;
        return false;
    }
    setvbuf(file, out->buffer, _IOFBF, sizeof out->buffer);
    out->dumper = cli_need(pcap_dump_fopen(out->pcap, file));
    return true;
}

static void write_frame(vf_decrypted *out, cap_time time, uk_span octets, size_t wire_len)
{
    const struct pcap_pkthdr header = {
        {(time_t)time.seconds, (suseconds_t)(time.nanoseconds / 1000)},
        (uint32_t)cap_first(octets, VF_SNAP_LENGTH).len,
        (uint32_t)wire_len};
    if (!start(out))
        return;
    pcap_dump((u_char *)out->dumper, &header, octets.data);
    if (ferror(pcap_dump_file(out->dumper)))
        out->failure = errno;
}

static void put_u16(uint8_t *at, size_t value)
{
    at[0] = (uint8_t)(value >> 8);
    at[1] = (uint8_t)value;
}

/* Each of these writes its header before `payload`, and returns its start. */
static uint8_t *prepend_ethernet(uint8_t *payload, size_t type)
{
    memset(payload - CAP_ETHERNET_LEN, 0, CAP_ETHERNET_LEN);
    put_u16(payload - 2, type);
    return payload - CAP_ETHERNET_LEN;
}

static uint8_t *prepend_ip(uint8_t *payload, size_t len, const cap_message *ends, bool is_v6)
{
    size_t address_len = is_v6 ? 16 : 4;
    uint8_t *header = payload - (is_v6 ? CAP_IPV6_LEN : CAP_IPV4_LEN);
    memset(header, 0, (size_t)(payload - header));
    memcpy(payload - 2 * address_len, ends->src.address, address_len);
    memcpy(payload - address_len, ends->dst.address, address_len);
    header[0] = is_v6 ? 0x60 : 0x45;
    put_u16(header + (is_v6 ? 4 : 2), is_v6 ? len : CAP_IPV4_LEN + len);
    header[is_v6 ? 6 : 9] = IPPROTO_UDP;
    header[is_v6 ? 7 : 8] = HOPS;
    if (!is_v6)
        put_u16(header + 10, cap_checksum(0, (uk_span){header, CAP_IPV4_LEN}));
    return header;
}

static void write_datagram(vf_decrypted *out, const cap_message *ends, size_t len)
{
    bool is_v6 = ends->src.ip_version == 6 || ends->dst.ip_version == 6;
    uint8_t *udp = out->frame + HEADERS_MAX - CAP_UDP_LEN;
    len += CAP_UDP_LEN;
    put_u16(udp, ends->src.port);
    put_u16(udp + 2, ends->dst.port);
    put_u16(udp + 4, len);
    put_u16(udp + 6, 0);
    uint8_t *ip = prepend_ip(udp, len, ends, is_v6);
    size_t pair_len = is_v6 ? 32 : 8;
    uint16_t sum = cap_checksum(IPPROTO_UDP + len, (uk_span){udp - pair_len, pair_len + len});
    put_u16(udp + 6, sum ? sum : UINT16_MAX);
    uint8_t *frame = prepend_ethernet(ip, is_v6 ? CAP_TYPE_IPV6 : CAP_TYPE_IPV4);
    len += (size_t)(udp - frame);
    write_frame(out, ends->time, (uk_span){frame, len}, len);
}

/* As noAuthNoPriv, since the MAC would fit no more. Returns the length, never more than it was. */
static size_t encode_plain(const vf_finding *finding, uint8_t *out)
{
    const uk_message *msg = &finding->msg;
    uk_span whole = msg->whole;
    uk_span body = {NULL, 0};
    uk_span fields = {NULL, 0};
    uk_span field = {NULL, 0};
    uint8_t tag;
    uk_ber_read(&whole, UK_BER_SEQUENCE, &body);
    uk_span rest = body;
    uk_ber_read(&rest, UK_BER_INTEGER, &field);
    uk_ber_read(&rest, UK_BER_SEQUENCE, &fields);
    for (int i = 0; i < 3; i++) /* msgID, msgMaxSize, msgFlags */
        uk_ber_read_any(&fields, &tag, &field);

    uint8_t header[MESSAGE_HEADER_MAX];
    size_t len = (size_t)(uk_span_copy(header, cap_first(body, body.len - rest.len)) - header);
    header[field.data - body.data] = msg->reportable ? FLAG_REPORTABLE : 0;
    const uk_outgoing plain = {{header, len}, msg->engine, msg->time,           msg->user,
                               UK_NO_AUTH,    NULL,        finding->pdu.encoded};
    return uk_generate_outgoing(&plain, out) ? uk_outgoing_size(&plain) : 0;
}

/* Wireshark and tcpdump know SNMP by its ports. */
static void choose_ports(vf_decrypted *out, const vf_finding *finding, cap_message *ends)
{
    if (cap_has_snmp_port(ends))
        return;
    bool is_notification = finding->has_pdu && finding->pdu.type == UK_PDU_TRAP;
    cap_endpoint *server = is_notification || vf_is_request(finding) ? &ends->dst : &ends->src;
    out->moved += server->ip_version != 0;
    server->port = is_notification ? CAP_TRAP_PORT : CAP_AGENT_PORT;
}

void vf_decrypted_add_message(vf_decrypted *out, const vf_finding *finding)
{
    cap_message message = *finding->captured;
    uint8_t *payload = out->frame + HEADERS_MAX;
    /* The frames of one that was cut are copied as they are. */
    if (message.truncated && message.truncated != CAP_DUMP_ENDED)
        return;
    size_t len = cap_first(message.octets, CAP_STREAM_MESSAGE_MAX).len;
    if (finding->verdict == VF_OK && finding->msg.level == UK_AUTH_PRIV)
        len = encode_plain(finding, payload);
    else
        memcpy(payload, message.octets.data, len);
    choose_ports(out, finding, &message);
    out->cut += len > DATAGRAM_MAX;
    write_datagram(out, &message, len > DATAGRAM_MAX ? DATAGRAM_MAX : len);
    out->replaced = message.frame;
}

void vf_decrypted_add_frame(vf_decrypted *out, const cap_frame *frame, uk_span ip)
{
    bool is_replaced = out->replaced == frame->number;
    size_t unseen = frame->wire_len > frame->octets.len ? frame->wire_len - frame->octets.len : 0;
    out->replaced = 0;
    if (is_replaced)
        return;
    if (frame->link_type == DLT_EN10MB) {
        write_frame(out, frame->time, frame->octets, frame->octets.len + unseen);
        return;
    }
    size_t type = !ip.len                ? TYPE_EXPERIMENTAL
                  : ip.data[0] >> 4 == 6 ? CAP_TYPE_IPV6
                                         : CAP_TYPE_IPV4;
    uk_span payload = cap_first(ip.len ? ip : frame->octets, VF_SNAP_LENGTH);
    size_t len = CAP_ETHERNET_LEN + payload.len;
    uk_span_copy(out->frame + CAP_ETHERNET_LEN, payload);
    write_frame(out, frame->time,
                (uk_span){prepend_ethernet(out->frame + CAP_ETHERNET_LEN, type), len},
                len + unseen);
}

vf_decrypted *vf_decrypted_new(int fd, const char *name)
{
    vf_decrypted *out = cli_zeroed(sizeof *out);
    out->fd = fd;
    out->name = name;
    out->pcap = cli_need(pcap_open_dead(DLT_EN10MB, VF_SNAP_LENGTH));
    return out;
}

bool vf_decrypted_flush(vf_decrypted *out)
{
    if (out->dumper && !out->failure && pcap_dump_flush(out->dumper) != 0)
        out->failure = errno;
    return !out->failure;
}

bool vf_decrypted_close(vf_decrypted *out, bool is_due)
{
    if (is_due)
        start(out);
    bool ok = vf_decrypted_flush(out);
    if (!ok)
        cli_error("cannot write %s: %s", out->name, strerror(out->failure));
    if (out->moved)
        cli_error("messages written with port 161 or 162 in place of their own, so that they show "
                  "as SNMP: %" PRIu64,
                  out->moved);
    if (out->cut)
        cli_error("messages written only as far as a datagram holds them: %" PRIu64, out->cut);
    if (out->dumper)
        pcap_dump_close(out->dumper);
    else
        close(out->fd);
    pcap_close(out->pcap);
    hc_wipe(out, sizeof *out);
    free(out);
    return ok;
}
