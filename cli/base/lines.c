#include "lines.h"

#include "hmac_core.h"
#include "memory.h"
#include "usm/base/text.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum { END_OF_FILE_MARK = 0x1a, FIRST_SIZE = 256 };

/* Not with realloc(), which could leave a secret behind. */
static void grow(cli_lines *lines)
{
    char *old = lines->line;
    lines->size = old ? 2 * lines->size : FIRST_SIZE;
    lines->line = cli_zeroed(lines->size + 1);
    if (old) {
        memcpy(lines->line, old, lines->len);
        hc_wipe(old, lines->len);
        free(old);
    }
}

static void end_line(cli_lines *lines)
{
    static const char mark[] = UK_BOM; /* on any line, as files get joined */
    lines->line[lines->len] = '\0';
    lines->has_mark = strncmp(lines->line, mark, sizeof mark - 1) == 0;
    lines->on_line(lines->line + (lines->has_mark ? sizeof mark - 1 : 0), lines->context);
    hc_wipe(lines->line, lines->len);
    lines->len = 0;
    lines->number++;
}

static void put(cli_lines *lines, uint32_t octet)
{
    bool ends_crlf = lines->after_cr && (octet == '\n' || (octet == '\0' && lines->may_be_telnet));
    lines->has_lone_cr |= lines->after_cr && octet > '\r' && octet != END_OF_FILE_MARK;
    lines->after_cr = octet == '\r';
    if (lines->error || ends_crlf || octet == END_OF_FILE_MARK)
        return;
    bool is_full = lines->len == CLI_LINE_MAX && !lines->is_unbounded;
    if (lines->len == lines->size && !is_full)
        grow(lines);
    if (octet == '\r' || octet == '\n')
        end_line(lines);
    else if (octet == '\0')
        lines->error = "this is not text in UTF-8 or UTF-16";
    else if (is_full)
        lines->error = "the line is longer than 1 MiB";
    else
        lines->line[lines->len++] = (char)octet;
}

static void put_utf16(cli_lines *lines, uint32_t unit)
{
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    uint32_t high = lines->high_surrogate;
    lines->high_surrogate = unit >> 10 == 0xd800 >> 10 ? unit : 0;
    if (lines->high_surrogate)
        return;
    uint32_t c = high ? 0x10000 + ((high & 0x3ff) << 10 | (unit & 0x3ff)) : unit;
    int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    put(lines, leads[more] | c >> 6 * more);
    while (more--)
        put(lines, 0x80 | (c >> 6 * more & 0x3f));
}

/* Without a mark, UTF-16 shows by the zero half of an ASCII character. */
static void put_pair(cli_lines *lines, uint32_t a, uint32_t b)
{
    if (lines->encoding == CLI_UNKNOWN_ENCODING)
        lines->encoding = (a == 0xff && b == 0xfe) || b == 0   ? CLI_UTF16_LE
                          : (a == 0xfe && b == 0xff) || a == 0 ? CLI_UTF16_BE
                                                               : CLI_OCTETS;
    if (lines->encoding == CLI_OCTETS) {
        put(lines, a);
        put(lines, b);
    } else {
        put_utf16(lines, lines->encoding == CLI_UTF16_LE ? b << 8 | a : a << 8 | b);
    }
}

void cli_lines_feed(cli_lines *lines, uk_span text)
{
    if (!lines->line) {
        grow(lines);
        lines->number = 1;
    }
    for (size_t i = 0; i < text.len && !lines->error; i++) {
        if (lines->encoding == CLI_OCTETS) {
            put(lines, text.data[i]);
            continue;
        }
        if (lines->has_odd_octet)
            put_pair(lines, lines->odd_octet, text.data[i]);
        lines->odd_octet = text.data[i];
        lines->has_odd_octet = !lines->has_odd_octet;
    }
}

int cli_lines_read(cli_lines *lines, int fd)
{
    uint8_t piece[4096];
    ssize_t count = 0;
    while (!lines->error && (count = read(fd, piece, sizeof piece)) > 0)
        cli_lines_feed(lines, (uk_span){piece, (size_t)count});
    int failure = count < 0 ? errno : 0;
    hc_wipe(piece, sizeof piece);
    return failure;
}

void cli_lines_finish(cli_lines *lines)
{
    if (!lines->line)
        return;
    if (lines->has_odd_octet && lines->encoding == CLI_UNKNOWN_ENCODING)
        put(lines, lines->odd_octet);
    if (lines->len && !lines->error)
        end_line(lines);
    hc_wipe(lines->line, lines->len);
    free(lines->line);
    lines->line = NULL;
}
