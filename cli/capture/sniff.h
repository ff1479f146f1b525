/* Tells SNMP from other traffic by its first octets, since it may use any port. */
#ifndef CAP_SNIFF_H
#define CAP_SNIFF_H

#include "capture.h"

typedef enum { CAP_NOT_SNMP, CAP_UNDECIDED, CAP_COMMUNITY, CAP_V3 } cap_kind;

/* CAP_UNDECIDED asks for more octets. For SNMP, `*size` is the length that the message claims. */
cap_kind cap_sniff(uk_span start, uint64_t *size);

/* Counts a datagram or a piece of a stream, and passes it on if it is SNMPv3. */
void cap_deliver(cap_sink *sink, const cap_message *message);

/* What follows the first `count` octets, or nothing. */
static inline uk_span cap_after(uk_span span, size_t count)
{
    return count < span.len ? (uk_span){span.data + count, span.len - count}
                            : (uk_span){span.data, 0};
}

/* At most the first `count` octets. */
static inline uk_span cap_first(uk_span span, uint64_t count)
{
    return (uk_span){span.data, count < span.len ? (size_t)count : span.len};
}

/* Takes the tag and length off a BER value whose content may be missing. CAP_V3 means done. */
cap_kind cap_enter(uk_span *in, uint8_t tag, uint64_t *len);

#endif
