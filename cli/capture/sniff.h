/* Tells SNMP from other traffic by its first octets, since it may use any port. */
#ifndef CAP_SNIFF_H
#define CAP_SNIFF_H

#include "capture.h"

typedef enum { CAP_NOT_SNMP, CAP_UNDECIDED, CAP_COMMUNITY, CAP_V3 } cap_kind;

/* CAP_UNDECIDED asks for more octets. For SNMP, `*size` is the length that the message claims. */
cap_kind cap_sniff(uk_span start, uint64_t *size);

static inline bool cap_is_snmp(uk_span start, uint64_t *size)
{
    cap_kind kind = cap_sniff(start, size);
    return kind == CAP_V3 || kind == CAP_COMMUNITY;
}

enum { CAP_AGENT_PORT = 161, CAP_TRAP_PORT = 162 };

static inline bool cap_has_snmp_port(const cap_message *message)
{
    return message->src.port == CAP_AGENT_PORT || message->src.port == CAP_TRAP_PORT ||
           message->dst.port == CAP_AGENT_PORT || message->dst.port == CAP_TRAP_PORT;
}

/* Counts a message, and passes it on if it is SNMPv3. Does nothing, and is false, if it is none. */
bool cap_offer(cap_sink *sink, const cap_message *message);
/* Counts a datagram or a piece of a stream that is no message. */
void cap_count_other(cap_sink *sink, const cap_message *message);
/* The one or the other. */
void cap_deliver(cap_sink *sink, const cap_message *message);

/* Whether the start of an SNMPv3 message, or of its USM parameters, is anywhere in the octets. */
bool cap_looks_like_v3(uk_span octets);

/* Tells the sink that something which looks like SNMPv3 was not read. */
void cap_unread(cap_sink *sink, const char *unit, uint64_t number);

enum { CAP_SIGN_MIN = 8 }; /* the fewest octets that can look so */

/* For every part of a frame that is passed over. */
static inline void cap_skip(cap_sink *sink, uint64_t frame, uk_span octets)
{
    if (octets.len >= CAP_SIGN_MIN && cap_looks_like_v3(octets))
        cap_unread(sink, "frame", frame);
}

/* In network byte order. */
static inline uint16_t cap_u16(const uint8_t *at)
{
    return (uint16_t)(at[0] << 8 | at[1]);
}

static inline uint32_t cap_u32(const uint8_t *at)
{
    return (uint32_t)cap_u16(at) << 16 | cap_u16(at + 2);
}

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
