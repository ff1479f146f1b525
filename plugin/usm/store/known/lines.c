#include "lines.h"

#include "usm/base/text.h"

static uk_span after(uk_span text, size_t len)
{
    return (uk_span){text.data + len, text.len - len};
}

static bool starts_with(uk_span text, const char *start)
{
    return text.len >= strlen(start) && memcmp(text.data, start, strlen(start)) == 0;
}

/* The length of what stands before the first `octet`, or of all. */
static size_t length_before(uk_span text, uint8_t octet)
{
    const uint8_t *found = memchr(text.data, octet, text.len);
    return found ? (size_t)(found - text.data) : text.len;
}

/* A lone CR ends a line too, or a first comment would swallow a file that has no others. */
static uk_span take_line(uk_span *text)
{
    uk_span line = {text->data, 0};
    while (line.len < text->len && line.data[line.len] != '\n' && line.data[line.len] != '\r')
        line.len++;
    *text = after(*text, line.len);
    *text = after(*text, starts_with(*text, "\r\n") ? 2 : text->len > 0);
    return line;
}

static bool is_blank(uint8_t octet)
{
    return octet == ' ' || octet == '\t';
}

static uk_span take_word(uk_span *text)
{
    while (text->len > 0 && is_blank(text->data[0]))
        *text = after(*text, 1);
    uk_span word = {text->data, 0};
    while (word.len < text->len && !is_blank(word.data[word.len]))
        word.len++;
    *text = after(*text, word.len);
    return word;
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
    if (len > 0 && (word.data[len - 1] == ']' || length_before(word, ':') == len)) {
        if (!uk_decimal_parse(after(word, len + 1), UINT16_MAX, &port) || port == 0)
            return false;
        word.len = len;
    }
    entry->port = (uint16_t)port;
    return uk_ip_parse(word, entry->ip, &entry->zone);
}

static bool read_engine(uk_span word, uint8_t engine[UK_ENGINE_MAX], size_t *len)
{
    char hex[2 + UK_HEX_SIZE(UK_ENGINE_MAX)];
    if (word.len >= sizeof hex)
        return false;
    *uk_span_copy((uint8_t *)hex, word) = '\0';
    return uk_unhex(hex, engine, UK_ENGINE_MAX, len);
}

const char *uk_known_take_line(uk_span *text, uk_known_entry *entry)
{
    uk_span line = take_line(text);
    entry->engine_len = 0;
    if (length_before(line, '\0') < line.len)
        return "it holds a NUL octet: the file is damaged, or is UTF-16 and must be saved as UTF-8";
    if (starts_with(line, UK_BOM)) /* in any line, as files get joined */
        line = after(line, strlen(UK_BOM));

    uk_span fields = {line.data, length_before(line, '#')};
    uk_span comment = after(line, fields.len + (fields.len < line.len));
    uk_span address = take_word(&fields);
    if (address.len == 0)
        return is_other_format(comment) ? "this usmkit reads only format 1" : NULL;

    if (!read_address(address, entry))
        return "expected an IP address such as 192.0.2.1, 192.0.2.1:161 or [2001:db8::1]:161, "
               "then a space and the engine ID";
    if (!read_engine(take_word(&fields), entry->engine, &entry->engine_len))
        return "expected an engine ID after the address: 1 to 64 pairs of hex digits";
    if (take_word(&fields).len > 0)
        return "expected one engine ID, without spaces; a remark starts with #";
    return NULL;
}
