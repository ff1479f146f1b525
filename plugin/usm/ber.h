/* The part of BER that SNMP uses (RFC 3417 section 8): one-octet tags and definite lengths. */
#ifndef UK_BER_H
#define UK_BER_H

#include "span.h"

enum { UK_BER_INTEGER = 0x02, UK_BER_OCTETS = 0x04, UK_BER_OID = 0x06, UK_BER_SEQUENCE = 0x30 };

/*
 * Each reader takes one value off the front of `in`, or returns false and leaves
 * `in` as it was. Lengths and integers may have more octets than they need, up
 * to eight.
 */
bool uk_ber_read_any(uk_span *in, uint8_t *tag, uk_span *content);
bool uk_ber_read(uk_span *in, uint8_t tag, uk_span *content);
/* INTEGER (0..2147483647) */
bool uk_ber_read_uint31(uk_span *in, uint32_t *value);

/* Encoded sizes, tag and length included. */
size_t uk_ber_size(size_t content_len);
size_t uk_ber_uint31_size(uint32_t value);

/* Each writer emits the shortest form into room the caller has measured, and returns its end. */
uint8_t *uk_ber_write_header(uint8_t *out, uint8_t tag, size_t content_len);
uint8_t *uk_ber_write_octets(uint8_t *out, uk_span content);
uint8_t *uk_ber_write_uint31(uint8_t *out, uint32_t value);

#endif
