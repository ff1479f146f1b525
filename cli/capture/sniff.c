#include "sniff.h"

#include "usm/base/ber.h"

enum { LONG_FORM = 0x80, NUMBER_MAX = 8, CLASS_MASK = 0xc0, APPLICATION_CLASS = 0x40 };
enum { AGENT_PORT = 161, TRAP_PORT = 162 };

static inline cap_kind enter(uk_span *in, uint8_t tag, uint64_t *len)
{
    if (in->len > 0 && in->data[0] != tag)
        return CAP_NOT_SNMP;
    if (in->len < 2)
        return CAP_UNDECIDED;
    uint8_t first = in->data[1];
    size_t more = first < LONG_FORM ? 0 : (size_t)first - LONG_FORM;
    if (first == LONG_FORM || more > NUMBER_MAX)
        return CAP_NOT_SNMP;
    if (in->len < 2 + more)
        return CAP_UNDECIDED;
    *len = more ? 0 : first;
    for (size_t i = 0; i < more; i++)
        *len = *len << 8 | in->data[2 + i];
    *in = cap_after(*in, 2 + more);
    return *len > INT32_MAX ? CAP_NOT_SNMP : CAP_V3;
}

cap_kind cap_enter(uk_span *in, uint8_t tag, uint64_t *len)
{
    return enter(in, tag, len);
}

/* Leaves `in` behind the version. CAP_V3 means that there is one. */
static inline cap_kind read_version(uk_span *in, uint64_t *size, uint64_t *version)
{
    size_t before = in->len;
    uint64_t len;
    cap_kind kind = enter(in, UK_BER_SEQUENCE, &len);
    if (kind != CAP_V3)
        return kind;
    *size = before - in->len + len;

    kind = enter(in, UK_BER_INTEGER, &len);
    if (kind != CAP_V3)
        return kind;
    if (len == 0 || len > NUMBER_MAX)
        return CAP_NOT_SNMP;
    if (in->len < len)
        return CAP_UNDECIDED;
    *version = 0;
    for (size_t i = 0; i < len; i++)
        *version = *version << 8 | in->data[i];
    *in = cap_after(*in, (size_t)len);
    return before - in->len < *size ? CAP_V3 : CAP_NOT_SNMP;
}

cap_kind cap_sniff(uk_span start, uint64_t *size)
{
    uint64_t version;
    uint64_t len;
    cap_kind kind = read_version(&start, size, &version);
    if (kind != CAP_V3)
        return kind;
    if (version <= 1) {
        kind = enter(&start, UK_BER_OCTETS, &len);
        return kind == CAP_V3 ? CAP_COMMUNITY : kind;
    }
    /* LDAP and PKCS #12 can start with the same integer, but not with msgID after it. */
    kind = version == 3 ? enter(&start, UK_BER_SEQUENCE, &len) : CAP_NOT_SNMP;
    return kind == CAP_V3 ? enter(&start, UK_BER_INTEGER, &len) : kind;
}

static bool is_snmp_port(uint16_t port)
{
    return port == AGENT_PORT || port == TRAP_PORT;
}

/* Damaged or cut within its header, but with version 3 and no LDAP operation after that. */
static bool claims_v3(uk_span octets)
{
    uint64_t size;
    uint64_t version;
    return read_version(&octets, &size, &version) == CAP_V3 && version == 3 &&
           (octets.len == 0 || (octets.data[0] & CLASS_MASK) != APPLICATION_CLASS);
}

void cap_deliver(cap_sink *sink, const cap_message *message)
{
    uint64_t size;
    cap_kind kind = cap_sniff(message->octets, &size);
    bool too_short = kind == CAP_UNDECIDED && message->truncated;
    if (kind == CAP_V3 || claims_v3(message->octets)) {
        sink->counts.messages++;
        sink->on_message(message, sink->context);
    } else if (kind == CAP_COMMUNITY) {
        sink->counts.community++;
    } else {
        sink->counts.other++;
        sink->counts.snapped += too_short && message->truncated == CAP_SNAPPED &&
                                (message->octets.len > 0 || is_snmp_port(message->src.port) ||
                                 is_snmp_port(message->dst.port));
    }
}
