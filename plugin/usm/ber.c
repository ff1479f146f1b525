#include "ber.h"

enum { LONG_FORM = 0x80, MAX_NUMBER_OCTETS = 8 };

/* The one bounds check. */
static bool take(uk_span *in, uint64_t len, uk_span *taken)
{
    if (len > in->len)
        return false;
    *taken = (uk_span){in->data, (size_t)len};
    in->data += len;
    in->len -= (size_t)len;
    return true;
}

static bool read_number(uk_span octets, uint64_t *value)
{
    if (octets.len == 0 || octets.len > MAX_NUMBER_OCTETS)
        return false;
    *value = 0;
    for (size_t i = 0; i < octets.len; i++)
        *value = *value << 8 | octets.data[i];
    return true;
}

bool uk_ber_read_any(uk_span *in, uint8_t *tag, uk_span *content)
{
    uk_span rest = *in;
    uk_span head;
    if (!take(&rest, 2, &head))
        return false;

    uint64_t len = head.data[1];
    uk_span len_octets;
    if (len >= LONG_FORM &&
        !(take(&rest, len - LONG_FORM, &len_octets) && read_number(len_octets, &len)))
        return false;
    if (!take(&rest, len, content))
        return false;
    *tag = head.data[0];
    *in = rest;
    return true;
}

bool uk_ber_read(uk_span *in, uint8_t tag, uk_span *content)
{
    return in->len > 0 && in->data[0] == tag && uk_ber_read_any(in, &tag, content);
}

bool uk_ber_read_uint31(uk_span *in, uint32_t *value)
{
    uk_span rest = *in;
    uk_span octets;
    uint64_t number;
    if (!uk_ber_read(&rest, UK_BER_INTEGER, &octets) || !read_number(octets, &number))
        return false;
    bool negative = octets.data[0] & 0x80;
    if (negative || number > INT32_MAX)
        return false;
    *value = (uint32_t)number;
    *in = rest;
    return true;
}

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
    return 2 + (content_len < LONG_FORM ? 0 : octets_for(content_len)) + content_len;
}

size_t uk_ber_uint31_size(uint32_t value)
{
    return 2 + integer_octets(value);
}

uint8_t *uk_ber_write_header(uint8_t *out, uint8_t tag, size_t content_len)
{
    size_t octets = octets_for(content_len);
    *out++ = tag;
    if (content_len >= LONG_FORM)
        *out++ = (uint8_t)(LONG_FORM + octets);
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
