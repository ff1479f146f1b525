#include "hex_line.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

static const char hex_digits[] = "0123456789abcdefABCDEF";
static const char decimal_digits[] = "0123456789";

enum { OFFSET_DIGITS_MIN = 4, OFFSET_DIGITS_MAX = 8, GROUP_DIGITS_MAX = 16 };

/* The length of a no-break, thin or zero-width space, or of a tab, at `c`; else 0. */
static size_t odd_space(const char *c)
{
    static const char *const spaces[] = {"\t",           "\xa0",         "\xc2\xa0",
                                         "\xe2\x80\xaf", "\xe2\x80\x89", "\xe2\x80\x8b"};
    for (size_t i = 0; i < UK_COUNT(spaces) && !isprint((unsigned char)*c); i++)
        if (strncmp(c, spaces[i], strlen(spaces[i])) == 0)
            return strlen(spaces[i]);
    return 0;
}

char *cap_tidy_line(char *line)
{
    char *out = line;
    for (const char *c = line; *c && strncmp(c, "/* ", 3) != 0;) {
        if (strncmp(c, "\033[", 2) == 0) { /* a colour, as in "ESC[1;32m" */
            c += 2 + strspn(c + 2, "0123456789;");
            c += *c != '\0';
            continue;
        }
        size_t len = odd_space(c);
        *out++ = (char)(len ? ' ' : *c);
        c += len ? len : 1;
    }
    while (out > line && out[-1] == ' ')
        out--;
    *out = '\0';
    return line + strspn(line, " >");
}

/* Reads the next "[address]:port", and returns what follows. */
static const char *read_endpoint(const char *text, cap_endpoint *endpoint)
{
    char address[INET6_ADDRSTRLEN] = "";
    const char *open = strchr(text, '[');
    const char *close = open ? strstr(open, "]:") : NULL;
    if (!close)
        return "";
    size_t len = strcspn(open + 1, "%]");
    memcpy(address, open + 1, len < sizeof address ? len : 0);
    endpoint->ip_version = inet_pton(AF_INET, address, endpoint->address) == 1    ? 4
                           : inet_pton(AF_INET6, address, endpoint->address) == 1 ? 6
                                                                                  : 0;
    endpoint->port = (uint16_t)strtoul(close + 2, NULL, 10);
    return close;
}

bool cap_read_banner(const char *line, cap_banner *banner)
{
    const char *sending = strstr(line, "Sending ");
    const char *verb = sending ? sending : strstr(line, "Received ");
    if (!verb)
        return false;
    char *rest;
    *banner = (cap_banner){.len = strtoul(strchr(verb, ' '), &rest, 10)};
    if (banner->len == 0 || strncmp(rest, " byte", 5) != 0)
        return false;
    /* Whichever way the message goes, the other end is named first. */
    const char *local = read_endpoint(rest, sending ? &banner->dst : &banner->src);
    read_endpoint(local, sending ? &banner->src : &banner->dst);
    return true;
}

static int digit_value(char c)
{
    return c <= '9' ? c - '0' : (c | ' ') - 'a' + 10;
}

static uint8_t *put_digits(uint8_t *out, const char *digits, size_t count, int *half_octet)
{
    for (size_t i = 0; i < count; i++) {
        if (*half_octet < 0) {
            *half_octet = digit_value(digits[i]);
        } else {
            *out++ = (uint8_t)(*half_octet << 4 | digit_value(digits[i]));
            *half_octet = -1;
        }
    }
    return out;
}

/* The text column follows a wider gap than any between groups. Returns the groups' width. */
static size_t read_groups(const char *at, uint8_t *out, uk_span *octets)
{
    uint8_t *end = out;
    int half_octet = -1;
    at += strspn(at, " ");
    size_t width = strspn(at, hex_digits);
    for (size_t gap = 0; gap <= (width == 2 ? 2 : 1); at += gap) {
        size_t len = strspn(at, hex_digits);
        if (len == 0 || len % 2 || len > width || (at[len] && at[len] != ' ' && at[len] != '-'))
            break;
        end = put_digits(end, at, len, &half_octet);
        at += len;
        gap = *at == '-' ? 1 : strspn(at, " ");
    }
    *octets = (uk_span){out, (size_t)(end - out)};
    return width;
}

/* Finds Net-SNMP's "0016: 04 01 ". */
static const char *skip_log_prefix(const char *line)
{
    for (const char *at = line; at; at = strchr(at + 1, ' ')) {
        const char *word = at + (*at == ' ');
        size_t len = strspn(word, decimal_digits);
        if (len >= OFFSET_DIGITS_MIN && strncmp(word + len, ": ", 2) == 0 &&
            strspn(word + len + 2, hex_digits) == 2)
            return word;
    }
    return line;
}

bool cap_read_row(const char *line, bool in_log, uint8_t *out, cap_row *row)
{
    const char *at = in_log && *line ? skip_log_prefix(line) : line;
    at += strncasecmp(at, "0x", 2) == 0 ? 2 : 0;
    size_t len = strspn(at, hex_digits);
    bool has_colon = at[len] == ':';
    const char *rest = at + len + has_colon;
    if (len < OFFSET_DIGITS_MIN || len > OFFSET_DIGITS_MAX || (*rest && *rest != ' '))
        return false;
    row->offsets[CAP_HEX] = strtoul(at, NULL, 16);
    row->offsets[CAP_DECIMAL] = strtoul(at, NULL, 10);
    row->offsets[CAP_OCTAL] = strtoul(at, NULL, 8);
    size_t width = read_groups(rest, out, &row->octets);
    row->is_unmistakable = row->octets.len > 0 && (has_colon || width != len);
    return !*rest || (row->octets.len > 0 && width <= GROUP_DIGITS_MAX);
}

static bool read_digits(const char *at, int *half_octet, uint8_t *out, uk_span *octets)
{
    static const char separators[] = " ,:;-\"'`{}[]()";
    uint8_t *end = out;
    int half = *half_octet;
    bool is_list = strpbrk(at, ",:") != NULL;
    at += at[0] == 'b' && (at[1] == '\'' || at[1] == '"');
    while (*(at += strspn(at, separators)) && strcmp(at, "\\") != 0) {
        at += (at[0] == '0' || at[0] == '\\') && (at[1] | ' ') == 'x' ? 2 : 0;
        size_t len = strspn(at, hex_digits);
        if (len == 0)
            return false;
        if (len == 1 && is_list && half < 0)
            half = 0; /* as in 30:3e:2:1:3 */
        end = put_digits(end, at, len, &half);
        at += len;
    }
    *octets = (uk_span){out, (size_t)(end - out)};
    *half_octet = half;
    return true;
}

bool cap_read_bare_hex(const char *line, int *half_octet, uint8_t *out, uk_span *octets)
{
    const char *label_end = strpbrk(line, ":=");
    return read_digits(line, half_octet, out, octets) ||
           (label_end && read_digits(label_end + 1, half_octet, out, octets));
}
