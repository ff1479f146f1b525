#include "sniff.h"

#include "lanes.h"
#include "usm/base/ber.h"

enum { LONG_FORM = 0x80, NUMBER_MAX = 8, CLASS_MASK = 0xc0, APPLICATION_CLASS = 0x40 };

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

/* Damaged or cut within its header, but with version 3 and no LDAP operation after that. */
static bool claims_v3(uk_span octets)
{
    uint64_t size;
    uint64_t version;
    return read_version(&octets, &size, &version) == CAP_V3 && version == 3 &&
           (octets.len == 0 || (octets.data[0] & CLASS_MASK) != APPLICATION_CLASS);
}

bool cap_offer(cap_sink *sink, const cap_message *message)
{
    uint64_t size = message->octets.len;
    if (size == 0 || message->octets.data[0] != UK_BER_SEQUENCE)
        return false;
    cap_kind kind = cap_sniff(message->octets, &size);
    if (kind == CAP_COMMUNITY) {
        sink->counts.community++;
    } else if (kind == CAP_V3 || claims_v3(message->octets)) {
        sink->counts.messages++;
        sink->on_message(message, sink->context);
    } else {
        return false;
    }
    cap_skip(sink, message->frame, cap_after(message->octets, (size_t)size));
    return true;
}

void cap_count_other(cap_sink *sink, const cap_message *message)
{
    uint64_t size;
    sink->counts.other++;
    sink->counts.snapped += message->truncated == CAP_SNAPPED &&
                            cap_sniff(message->octets, &size) == CAP_UNDECIDED &&
                            (message->octets.len > 0 || cap_has_snmp_port(message));
}

void cap_deliver(cap_sink *sink, const cap_message *message)
{
    if (!cap_offer(sink, message)) {
        cap_count_other(sink, message);
        cap_skip(sink, message->frame, message->octets);
    }
}

/* msgVersion, or msgSecurityModel with the security parameters after it: both are a 3. */
static bool is_sign(uk_span octets, size_t three)
{
    enum { HEADER_MAX = 2 * (2 + NUMBER_MAX) + NUMBER_MAX };
    uk_span rest = cap_after(octets, three + 1);
    uint64_t outer;
    uint64_t inner;
    if (enter(&rest, UK_BER_OCTETS, &outer) == CAP_V3) {
        size_t before = rest.len;
        return three >= 2 && memcmp(octets.data + three - 2, "\2\1", 2) == 0 &&
               enter(&rest, UK_BER_SEQUENCE, &inner) == CAP_V3 &&
               outer == before - rest.len + inner && enter(&rest, UK_BER_OCTETS, &inner) == CAP_V3;
    }
    for (size_t back = 1; back <= three && back < HEADER_MAX; back++)
        if (cap_sniff(cap_after(octets, three - back), &outer) == CAP_V3)
            return true;
    return false;
}

/* Where a 3 comes before a tag that is a SEQUENCE, an OCTET STRING or a mix of their bits. */
static inline cap_hits near_signs(const uint8_t *at)
{
    const uint8_t other_bits = (uint8_t) ~(UK_BER_SEQUENCE | UK_BER_OCTETS);
    return ((cap_load(at) ^ 3) | (cap_load(at + 1) & other_bits)) == 0;
}

bool cap_looks_like_v3(uk_span octets)
{
    enum { STEP = 64 };
    uint8_t padded[STEP + 1];
    for (size_t from = 0; from < octets.len; from += STEP) {
        const uint8_t *at = octets.data + from;
        if (octets.len <= STEP)
            at = memcpy(memset(padded, 0, sizeof padded), at, octets.len);
        else if (octets.len - from <= STEP)
            at = octets.data + octets.len - STEP - 1;
        if (!cap_any(near_signs(at) | near_signs(at + 16) | near_signs(at + 32) |
                     near_signs(at + 48)))
            continue;
        for (size_t i = from; i < from + STEP && i < octets.len; i++)
            if (octets.data[i] == 3 && is_sign(octets, i))
                return true;
    }
    return false;
}

void cap_unread(cap_sink *sink, const char *unit, uint64_t number)
{
    sink->counts.unread++;
    if (sink->on_unread)
        sink->on_unread(unit, number, sink->context);
}
