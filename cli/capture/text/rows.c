#include "rows.h"

#include "runs.h"

#include <stdlib.h>
#include <strings.h>

enum { OFFSET_DIGITS_MIN = 4, ADDRESS_DIGITS = 8, OFFSET_DIGITS_MAX = 16, GROUP_DIGITS_MAX = 16 };
enum { HALF_ROW = 8, FIRST_ROW_MIN = 4, PREFIX_MAX = 512 };

static const char *skip_0x(const char *at)
{
    return at + (strncasecmp(at, "0x", 2) == 0 ? 2 : 0);
}

/* Passes the gap after a group. NULL if the row ends there. */
static const char *next_group(const char *at, size_t width, uk_span octets)
{
    size_t gap = strspn(at, " ");
    bool is_midway = octets.len == HALF_ROW;
    if (cap_is_text_column(at + gap, gap, octets))
        return NULL;
    if (at[gap] == '-' && (gap == 0 || is_midway))
        return at + gap + 1 + strspn(at + gap + 1, " ");
    return gap && gap <= (width == 4 ? 4 : 2U + is_midway) ? at + gap : NULL;
}

/* All groups but the last are equally wide. False if there are too many for a row. */
static bool read_groups(const char *at, cap_row *row)
{
    cap_run run = {.out = row->octets, .octets = {row->octets, 0}};
    size_t width = cap_hex_len(skip_0x(at));
    for (size_t len = width; at && len == width; at = next_group(row->end, width, run.octets)) {
        at = skip_0x(at);
        len = cap_hex_len(at);
        if (len == 0 || len % 2 || len > width || !strchr(" -|", at[len]))
            break;
        if (width > GROUP_DIGITS_MAX || run.octets.len + len / 2 > CAP_ROW_MAX)
            return false;
        cap_put_hex(&run, at, len);
        row->end = at + len;
    }
    row->len = run.octets.len;
    row->group_len = width / 2;
    return true;
}

/*
 * Cisco IOS dumps memory, so a packet's first row may start with blanks, even within a word.
 * Reads such a row, and returns how many octets are blank; 0 if it is none.
 */
static size_t read_late_start(const char *at, size_t gap, cap_row *row)
{
    enum { WORD_LEN = 4, WORD_WIDTH = 9, WORDS = 4 };
    size_t blank = gap ? (gap - 1) / WORD_WIDTH * WORD_LEN + (gap - 1) % WORD_WIDTH / 2 : 0;
    const char *word = at;
    size_t first_len = cap_hex_len(word);
    if (blank == 0 || blank >= (size_t)WORDS * WORD_LEN ||
        first_len != 2 * (WORD_LEN - blank % WORD_LEN) || (gap - 1) % WORD_WIDTH % 2)
        return 0;
    word += first_len;
    for (size_t i = blank / WORD_LEN + 1; i < WORDS; i++, word += WORD_WIDTH)
        if (*word != ' ' || cap_hex_len(word + 1) != WORD_WIDTH - 1)
            return 0;
    if (*word && strncmp(word, "  ", 2) != 0)
        return 0;
    cap_run run = {.out = row->octets};
    for (; at < word; at++)
        cap_put_hex(&run, at, *at != ' ');
    row->group_len = WORD_LEN;
    row->len = run.octets.len;
    row->end = word;
    return blank;
}

/* The offset is 0010, 0010:, 0x0010, [0010] or |0010|. It may be shorter if a mark ends it. */
static bool read_row(const char *word, bool starts_line, cap_row *row)
{
    const char *digits = skip_0x(word + (*word == '[' || *word == '|'));
    size_t len = cap_hex_len(digits);
    const char *rest = digits + len + (digits[len] && strchr(":]|h", digits[len]));
    rest += *rest == ':';
    size_t gap = strspn(rest, " ");
    bool is_marked = digits > word || rest > digits + len;
    if (len == 0 || len > OFFSET_DIGITS_MAX || (len < OFFSET_DIGITS_MIN && rest == digits + len) ||
        (*rest ? !gap : !starts_line))
        return false;
    row->end = rest;
    rest += gap + (rest[gap] == '|' || rest[gap] == ':' ? 1 + strspn(rest + gap + 1, " ") : 0);
    size_t blank = len == ADDRESS_DIGITS && is_marked ? read_late_start(rest, gap, row) : 0;
    if (!blank && (!read_groups(rest, row) || (*rest && row->len == 0)))
        return false;
    row->offsets[CAP_HEX] = strtoull(digits, NULL, 16) + blank;
    row->offsets[CAP_DECIMAL] = strtoull(digits, NULL, 10);
    row->offsets[CAP_OCTAL] = strtoull(digits, NULL, 8);
    size_t least = blank ? 1 : row->offsets[CAP_HEX] ? HALF_ROW : FIRST_ROW_MIN;
    row->may_be_first = row->len >= least && (is_marked || gap > 1 || len != 2 * row->group_len);
    return true;
}

bool cap_next_row(const char *line, const char **text, cap_row *row)
{
    while (**text && *text - line < PREFIX_MAX) {
        const char *word = *text;
        *text += strcspn(word, " ");
        *text += strspn(*text, " ");
        if (read_row(word, word == line, row))
            return true;
    }
    return false;
}
