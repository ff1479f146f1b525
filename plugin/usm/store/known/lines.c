/* Each snmpget reads every line of the file, so a line is gone through once, and left undecoded. */
#include "lines.h"

#include "usm/base/text.h"

#include <ctype.h>

static uk_span after(uk_span text, size_t len)
{
    return (uk_span){text.data + len, text.len - len};
}

static bool starts_with(uk_span text, const char *start)
{
    return text.len >= strlen(start) && memcmp(text.data, start, strlen(start)) == 0;
}

static uk_span take(uk_span *text, size_t len)
{
    uk_span start = {text->data, len};
    *text = after(*text, len);
    return start;
}

/* A lone CR ends a line too, or a first comment would swallow a file that has no others. */
static uk_span take_rest_of_line(uk_span *text)
{
    size_t len = 0;
    while (len < text->len && text->data[len] != '\n' && text->data[len] != '\r')
        len++;
    uk_span rest = take(text, len);
    take(text, starts_with(*text, "\r\n") ? 2 : text->len > 0);
    return rest;
}

static void skip_blanks(uk_span *text)
{
    while (text->len > 0 && (text->data[0] == ' ' || text->data[0] == '\t'))
        take(text, 1);
}

static bool is_in_word(uint8_t octet)
{
    return octet > '#' || (octet != ' ' && octet != '\t' && octet != '\n' && octet != '\r' &&
                           octet != '#' && octet != '\0');
}

static bool is_at_word(uk_span text)
{
    return text.len > 0 && is_in_word(text.data[0]);
}

static uk_span take_word(uk_span *text)
{
    skip_blanks(text);
    size_t len = 0;
    while (len < text->len && is_in_word(text->data[len]))
        len++;
    return take(text, len);
}

static bool is_other_format(uk_span comment)
{
    return uk_span_equal(take_word(&comment), uk_span_of_text(UK_KNOWN_FORMAT_MARK)) &&
           !uk_span_equal(take_word(&comment), uk_span_of_text("1"));
}

/* Only a last colon can start a port, and in an IPv6 address only behind brackets. */
static bool read_address(uk_span word, uk_known_entry *entry)
{
    const uint8_t *colon = memrchr(word.data, ':', word.len);
    size_t len = colon ? (size_t)(colon - word.data) : 0;
    uint32_t port = 0;
    if (len > 0 && (word.data[len - 1] == ']' || !memchr(word.data, ':', len))) {
        if (!uk_decimal_parse(after(word, len + 1), UINT16_MAX, &port) || port == 0)
            return false;
        word.len = len;
    }
    entry->port = (uint16_t)port;
    return uk_ip_parse(word, entry->ip, &entry->zone);
}

static bool take_engine(uk_span *text, uk_span *digits)
{
    skip_blanks(text);
    if (starts_with(*text, "0x") || starts_with(*text, "0X"))
        take(text, 2);
    size_t len = 0;
    while (len < text->len && isxdigit(text->data[len]))
        len++;
    *digits = take(text, len);
    return len > 0 && len % 2 == 0 && len / 2 <= UK_ENGINE_MAX && !is_at_word(*text);
}

static const char *take_fields(uk_span *text, uk_known_entry *entry)
{
    uk_span address = take_word(text);
    entry->engine_digits.len = 0;
    if (address.len == 0)
        return NULL;
    if (!read_address(address, entry))
        return "expected an IP address such as 192.0.2.1, 192.0.2.1:161 or [2001:db8::1]:161, "
               "then a space and the engine ID";
    if (!take_engine(text, &entry->engine_digits))
        return "expected an engine ID after the address: 1 to 64 pairs of hex digits";
    skip_blanks(text);
    return is_at_word(*text) ? "expected one engine ID, without spaces; a remark starts with #"
                             : NULL;
}

const char *uk_known_take_line(uk_span *text, uk_known_entry *entry)
{
    if (starts_with(*text, UK_BOM)) /* in any line, as files get joined */
        take(text, strlen(UK_BOM));
    const char *problem = take_fields(text, entry);
    uk_span rest = take_rest_of_line(text);
    if (rest.len == 0)
        return problem;
    if (memchr(rest.data, '\0', rest.len))
        return "it holds a NUL octet: the file is damaged, or is UTF-16 and must be saved as UTF-8";
    if (!problem && entry->engine_digits.len == 0 && is_other_format(after(rest, 1)))
        return "this usmkit reads only format 1";
    return problem;
}

uk_span uk_known_engine_of(const uk_known_entry *entry, uint8_t out[UK_ENGINE_MAX])
{
    char digits[UK_HEX_SIZE(UK_ENGINE_MAX)];
    size_t len = 0;
    *uk_span_copy((uint8_t *)digits, entry->engine_digits) = '\0';
    uk_unhex(digits, out, UK_ENGINE_MAX, &len);
    return (uk_span){out, len};
}
