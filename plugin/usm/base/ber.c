#include "ber.h"

static size_t octets_for(uint64_t number)
{
    size_t count = 1;
    while (number >>= 8)
        count++;
    return count;
}

/* The doubling leaves room for a clear sign bit. */
static size_t integer_octets(uint32_t value)
{
    return octets_for((uint64_t)value * 2);
}

static uint8_t *write_number(uint8_t *out, uint64_t number, size_t octets)
{
    while (octets--)
        *out++ = (uint8_t)(number >> (8 * octets));
    return out;
}

size_t uk_ber_size(size_t content_len)
{
    return 2 + (content_len < UK_BER_LONG_FORM ? 0 : octets_for(content_len)) + content_len;
}

size_t uk_ber_uint31_size(uint32_t value)
{
    return 2 + integer_octets(value);
}

uint8_t *uk_ber_write_header(uint8_t *out, uint8_t tag, size_t content_len)
{
    size_t octets = octets_for(content_len);
    *out++ = tag;
    if (content_len >= UK_BER_LONG_FORM)
        *out++ = (uint8_t)(UK_BER_LONG_FORM + octets);
    return write_number(out, content_len, octets);
}

uint8_t *uk_ber_write_octets(uint8_t *out, uk_span content)
{
    return uk_span_copy(uk_ber_write_header(out, UK_BER_OCTETS, content.len), content);
}

uint8_t *uk_ber_write_uint31(uint8_t *out, uint32_t value)
{
    size_t octets = integer_octets(value);
    return write_number(uk_ber_write_header(out, UK_BER_INTEGER, octets), value, octets);
}
