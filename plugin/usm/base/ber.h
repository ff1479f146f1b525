/* The part of BER that SNMP uses (RFC 3417 section 8): one-octet tags and definite lengths. */
#ifndef UK_BER_H
#define UK_BER_H

#include "span.h"

enum { UK_BER_INTEGER = 0x02, UK_BER_OCTETS = 0x04, UK_BER_OID = 0x06, UK_BER_SEQUENCE = 0x30 };
enum { UK_BER_LONG_FORM = 0x80, UK_BER_NUMBER_MAX = 8 };

#ifdef __OPTIMIZE__
#define UK_ALWAYS_INLINE __attribute__((always_inline)) static inline
#else
#define UK_ALWAYS_INLINE static inline
#endif

/* A daemon meets each message with cold caches, and then straight-line code is the fastest. */
#define UK_RARELY(condition) __builtin_expect(!!(condition), 0)

/* The one bounds check. */
static inline bool uk_ber_take(uk_span *in, uint64_t len, uk_span *taken)
{
    if (UK_RARELY(len > in->len))
        return false;
    *taken = (uk_span){in->data, (size_t)len};
    in->data += len;
    in->len -= (size_t)len;
    return true;
}

static inline bool uk_ber_number(uk_span octets, uint64_t *value)
{
    if (UK_RARELY(octets.len == 0 || octets.len > UK_BER_NUMBER_MAX))
        return false;
    *value = octets.data[0];
    for (size_t i = 1; i < octets.len; i++)
        *value = *value << 8 | octets.data[i];
    return true;
}

/*
 * Each reader takes one value off the front of `in`, or returns false and leaves
 * `in` as it was. Lengths and integers may have more octets than they need, up
 * to eight. They are inline so that a cursor can stay in registers.
 */
UK_ALWAYS_INLINE bool uk_ber_read_any(uk_span *in, uint8_t *tag, uk_span *content)
{
    uk_span rest = *in;
    uk_span head;
    if (!uk_ber_take(&rest, 2, &head))
        return false;

    uint64_t len = head.data[1];
    uk_span len_octets;
    if (UK_RARELY(len >= UK_BER_LONG_FORM) &&
        !(uk_ber_take(&rest, len - UK_BER_LONG_FORM, &len_octets) &&
          uk_ber_number(len_octets, &len)))
        return false;
    if (!uk_ber_take(&rest, len, content))
        return false;
    *tag = head.data[0];
    *in = rest;
    return true;
}

UK_ALWAYS_INLINE bool uk_ber_read(uk_span *in, uint8_t tag, uk_span *content)
{
    return !UK_RARELY(in->len == 0 || in->data[0] != tag) && uk_ber_read_any(in, &tag, content);
}

/* INTEGER (0..2147483647) */
UK_ALWAYS_INLINE bool uk_ber_read_uint31(uk_span *in, uint32_t *value)
{
    uk_span rest = *in;
    uk_span octets;
    uint64_t number;
    if (!uk_ber_read(&rest, UK_BER_INTEGER, &octets) || !uk_ber_number(octets, &number))
        return false;
    bool negative = octets.data[0] & 0x80;
    if (UK_RARELY(negative || number > INT32_MAX))
        return false;
    *value = (uint32_t)number;
    *in = rest;
    return true;
}

static inline size_t uk_ber_octets_for(uint64_t number)
{
    size_t count = 1;
    while (UK_RARELY(number >>= 8))
        count++;
    return count;
}

/* The doubling leaves room for a clear sign bit. */
static inline size_t uk_ber_integer_octets(uint32_t value)
{
    return uk_ber_octets_for((uint64_t)value * 2);
}

static inline uint8_t *uk_ber_write_number(uint8_t *out, uint64_t number, size_t octets)
{
    while (octets--)
        *out++ = (uint8_t)(number >> (8 * octets));
    return out;
}

/* Encoded sizes, tag and length included. */
static inline size_t uk_ber_size(size_t content_len)
{
    return 2 + (content_len < UK_BER_LONG_FORM ? 0 : uk_ber_octets_for(content_len)) + content_len;
}

static inline size_t uk_ber_uint31_size(uint32_t value)
{
    return 2 + uk_ber_integer_octets(value);
}

/* Each writer emits the shortest form into room the caller has measured, and returns its end. */
static inline uint8_t *uk_ber_write_header(uint8_t *out, uint8_t tag, size_t content_len)
{
    size_t octets = uk_ber_octets_for(content_len);
    *out++ = tag;
    if (content_len >= UK_BER_LONG_FORM)
        *out++ = (uint8_t)(UK_BER_LONG_FORM + octets);
    return uk_ber_write_number(out, content_len, octets);
}

static inline uint8_t *uk_ber_write_octets(uint8_t *out, uk_span content)
{
    return uk_span_copy(uk_ber_write_header(out, UK_BER_OCTETS, content.len), content);
}

static inline uint8_t *uk_ber_write_uint31(uint8_t *out, uint32_t value)
{
    size_t octets = uk_ber_integer_octets(value);
    return uk_ber_write_number(uk_ber_write_header(out, UK_BER_INTEGER, octets), value, octets);
}

#endif
