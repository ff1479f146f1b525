#include "runs.h"

#include "usm/base/ber.h"

#include <ctype.h>
#include <stdlib.h>

static const char decimal_digits[] = "0123456789";

enum { COLUMN_MIN = 8, COLUMN_MAX = 80, COMMENT_MAX = 80, WORD_MAX = 16 };

static void put(cap_run *run, unsigned long octet)
{
    run->out[run->octets.len++] = (uint8_t)octet;
}

static void put_bits(cap_run *run, uint32_t bits, int count)
{
    run->carry.bits = run->carry.bits << count | bits;
    run->carry.count += count;
    if (run->carry.count >= 8)
        put(run, run->carry.bits >> (run->carry.count -= 8));
}

static uint32_t hex_value(char c)
{
    return (uint32_t)(c <= '9' ? c - '0' : (c | ' ') - 'a' + 10);
}

void cap_put_hex(cap_run *run, const char *digits, size_t count)
{
    for (size_t i = 0; i < count; i++)
        put_bits(run, hex_value(digits[i]), 4);
}

static bool is_full(const cap_run *run)
{
    return run->max && run->octets.len >= run->max;
}

/* How many of the last octets all these characters show, or 0. Spaces may be added or dropped. */
static size_t count_shown(uk_span text, uk_span octets, bool hides_spaces)
{
    size_t left = octets.len;
    while (left && octets.len - left < COLUMN_MAX && (text.len || octets.data[left - 1] == ' ')) {
        uint8_t c = text.len ? text.data[text.len - 1] : 0;
        uint8_t octet = octets.data[left - 1];
        bool shows = text.len && (c == octet || c == (octet & 0x7f) ||
                                  (c == '.' && (octet != ' ' || hides_spaces)));
        if (!shows && c != ' ' && octet != ' ')
            return 0;
        text.len -= shows || c == ' ';
        left -= shows || octet == ' ';
    }
    return text.len ? 0 : octets.len - left;
}

bool cap_is_text_column(const char *rest, size_t gap, uk_span octets)
{
    size_t len = gap > 1 || octets.len % COLUMN_MIN == 0 ? strnlen(rest, COLUMN_MAX) : 0;
    if (len == 0 || len == COLUMN_MAX)
        return false;
    size_t bars = len > 2 && rest[0] == '|' && rest[len - 1] == '|';
    for (size_t way = 0; way < 2 * (1 + bars); way++) {
        size_t shown = count_shown(uk_span_of(rest + way / 2, len - way / 2 * 2), octets, way % 2);
        if (shown >= COLUMN_MIN || (shown && shown == octets.len && gap > 1))
            return true;
    }
    return false;
}

/* Passes what may stand between two numbers. */
static const char *skip_separators(const char *at, const char *separators)
{
    for (;;) {
        const char *close =
            strncmp(at, "/* ", 3) == 0 ? memmem(at, strnlen(at, COMMENT_MAX), " */", 3) : NULL;
        if (close)
            at = close + 3;
        else if (*at && strchr(separators, *at))
            at++;
        else
            return at;
    }
}

/* The number of digits in the word, which `*at` is moved to. 0 if it is no hex. */
static size_t hex_word(const char **at)
{
    bool is_escape = (*at)[0] == '\\' && (*at)[1] == 'x';
    *at += is_escape || ((*at)[0] == '0' && ((*at)[1] | ' ') == 'x') ? 2 : 0;
    size_t len = cap_hex_len(*at);
    bool is_prose = len < WORD_MAX && isalpha((unsigned char)(*at)[len]);
    return is_prose || (is_escape && len > 2) ? 0 : len;
}

/* A time, an address or a process ID reads as hex too, but its punctuation sets it apart. */
static bool ends_stamp(const cap_run *run, const char *next)
{
    enum { STAMP_MAX = 10 };
    if (run->octets.len == 0 || run->octets.len > STAMP_MAX ||
        run->octets.data[0] == UK_BER_SEQUENCE || !memchr(run->end, ' ', (size_t)(next - run->end)))
        return false;
    for (const char *c = run->start; c < next; c++)
        if (*c == ':' || *c == '.' || *c == ']')
            return true;
    return false;
}

static void read_hex(const char *at, cap_run *run)
{
    for (size_t len; !is_full(run);) {
        const char *word = at;
        if (!(len = hex_word(&at)))
            break;
        /* A lone digit is an octet, unless it may be the half that a wrapped line ends in. */
        if (len == 1 && !run->carry.count && (at[1] || at > word || run->carry.drops_zeros)) {
            run->carry.drops_zeros |= run->octets.len > 0;
            put_bits(run, 0, 4);
        }
        cap_put_hex(run, at, len);
        run->last_word = word;
        run->end = at += len;
        size_t gap = strspn(at, " ");
        if (cap_is_text_column(at + gap, gap, run->octets)) {
            run->end = at + strlen(at);
            break;
        }
        at = skip_separators(at + (*at == '.'), " ,:;-%|\"'`{}[]()");
        run->end = *at ? run->end : at;
        if (run->carry.count || ends_stamp(run, at))
            break;
    }
}

static void read_decimal(const char *at, cap_run *run)
{
    while (!is_full(run)) {
        size_t sign = *at == '-';
        size_t len = strspn(at + sign, decimal_digits);
        long value = len ? strtol(at, NULL, 10) : 0;
        if (len == 0 || len > 3 || value < INT8_MIN || value > UINT8_MAX ||
            isalpha((unsigned char)at[sign + len]))
            break;
        put(run, (unsigned long)value);
        run->end = at + sign + len;
        at = skip_separators(run->end, " ,;");
        if (at == run->end)
            break;
    }
}

/* Takes up to `count` digits off the text. */
static uint32_t read_digits(const char **at, size_t count, uint32_t radix)
{
    uint32_t value = 0;
    for (; count && isxdigit((unsigned char)**at) && hex_value(**at) < radix; count--)
        value = value * radix + hex_value(*(*at)++);
    return value;
}

/* Go's \u stands for a character in UTF-8. JSON has no \x, and its \u is a single octet. */
static bool put_character(cap_run *run, uint32_t c, bool is_utf8)
{
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    int more = is_utf8 ? (c >= 0x80) + (c >= 0x800) + (c >= 0x10000) : 0;
    if (!is_utf8 && c > UINT8_MAX)
        return false;
    put(run, leads[more] | c >> 6 * more);
    while (more--)
        put(run, 0x80 | (c >> 6 * more & 0x3f));
    return true;
}

/* Takes what follows a backslash off the text. False if it is cut short or stands for no octets. */
static bool read_escape(const char **at, cap_run *run, bool *has_seen_x)
{
    static const char letters[] = "abefnrtv";
    const char *start = *at;
    if (*start >= '0' && *start <= '7') {
        put(run, read_digits(at, 3, 8));
        return true;
    }
    if (!*start)
        return false;
    size_t digits = *start == 'x' ? 2 : *start == 'u' ? 4 : *start == 'U' ? 8 : 0;
    ++*at;
    uint32_t value = read_digits(at, digits, 16);
    const char *letter = strchr(letters, *start);
    *has_seen_x |= *start == 'x';
    if (!digits)
        value = (uint8_t)(letter ? "\a\b\033\f\n\r\t\v"[letter - letters] : *start);
    return *at == start + 1 + digits && put_character(run, value, digits > 2 && *has_seen_x);
}

static void read_string(const char *at, cap_run *run)
{
    char quote = (char)(*at == '\'' || *at == '"' ? *at++ : 0);
    bool has_seen_x = false;
    bool is_json = false;
    for (run->end = at; *at && *at != quote && !is_full(run); run->end = at) {
        uint8_t c = (uint8_t)*at++;
        is_json |= c == '\\' && *at == 'u' && !has_seen_x;
        if (is_json && (c == 0xc2 || c == 0xc3) && *at)
            put(run, (c & 3U) << 6 | (*at++ & 0x3f));
        else if (c != '\\')
            put(run, c);
        else if (!read_escape(&at, run, &has_seen_x))
            break;
    }
    run->end += quote && *run->end == quote;
}

/* The quote before the first escape. A line in the midst of a wrapped string may have no escape. */
static const char *find_string(const char *text)
{
    const char *escape = strchrnul(text, '\\');
    const char *first = *escape ? NULL : strpbrk(text, "'\"");
    if (!*escape)
        return first && strchr(first + 1, *first) == strrchr(first, *first) ? first : NULL;
    const char *quote = NULL;
    for (const char *c = text; c < escape; c++)
        if ((*c == '\'' || *c == '"') &&
            !(quote && quote > text && quote[-1] == 'b' && *c != *quote))
            quote = c;
    return quote ? quote : text;
}

/* -1 if it is no digit. URLs have - and _ for the last two. */
static int base64_value(char c)
{
    if (c >= 'A' && c <= 'Z')
        return c - 'A';
    if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
    if (c >= '0' && c <= '9')
        return c - '0' + 52;
    return c == '+' || c == '-' ? 62 : c == '/' || c == '_' ? 63 : -1;
}

static void read_base64(const char *at, cap_run *run)
{
    for (int value; (value = base64_value(*at)) >= 0; at++)
        put_bits(run, (uint32_t)value, 6);
    run->carry.count = *at == '=' ? 0 : run->carry.count;
    while (*at == '=')
        at++;
    run->end = at;
}

static const char *find_start(const char *at, cap_notation notation)
{
    if (notation == CAP_IN_STRING)
        return find_string(at);
    if (notation == CAP_IN_DECIMAL)
        return strpbrk(at, "-0123456789");
    while (*at &&
           (notation == CAP_IN_HEX ? !cap_is_hex(*at) && *at != '\\' : base64_value(*at) < 0))
        at++;
    return *at ? at : NULL;
}

bool cap_read_run(const char *text, cap_run *run)
{
    static void (*const readers[CAP_NOTATION_COUNT])(const char *, cap_run *) = {
        read_hex, read_decimal, read_string, read_base64};
    const char *start = find_start(text, run->notation);
    if (!start)
        return false;
    if (run->notation == CAP_IN_HEX && start[0] == 'b' && (start[1] == '\'' || start[1] == '"') &&
        start[2])
        start += 2; /* Python's bytes */
    run->octets = (uk_span){run->out, 0};
    run->start = run->last_word = run->end = start;
    readers[run->notation](start, run);
    /* A word that is no number is passed as a whole. */
    if (run->end == start)
        run->end += 1 + (run->notation == CAP_IN_HEX ? cap_hex_len(start + 1)
                                                     : strspn(start + 1, decimal_digits));
    return true;
}

size_t cap_alignments(cap_notation notation)
{
    return notation == CAP_IN_BASE64 ? 4 : notation == CAP_IN_HEX ? 2 : 1;
}
