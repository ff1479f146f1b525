#include "cells.h"

#include "forms.h"
#include "hmac_core.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum { SAMPLE_ROWS = 50 };

char *fl_trim(char *text)
{
    text += strspn(text, " \t");
    for (size_t len = strlen(text); len && isblank((unsigned char)text[len - 1]); len--)
        text[len - 1] = '\0';
    return text;
}

static bool is_rule(const char *line)
{
    return line[strspn(line, "-+=|:*_ \t")] == '\n';
}

/* "(2 rows)", "2 rows in set" */
static bool is_row_count(const char *line)
{
    line += *line == '(';
    size_t digits = strspn(line, "0123456789");
    return digits && fl_starts_with(line + digits, " row");
}

/* How long the sign is that starts a remark, or 0. A # may also head a column of numbers. */
static size_t remark_sign(const char *line, char separator)
{
    if (*line == '#')
        return separator == ' ' || line[1] != separator;
    if (*line == ';')
        return separator != ';' || line[1] == ' ';
    return fl_starts_with(line, "//") || fl_starts_with(line, "-- ") ? 2 : *line == '!';
}

static bool is_skipped(const char *line)
{
    line += strspn(line, " \t");
    return is_rule(line) || is_row_count(line) || fl_starts_with(line, "sep=") ||
           fl_starts_with(line, "\"sep=");
}

static bool parts(const fl_cutter *c, char octet)
{
    return octet == c->separator || (c->separator == ' ' && octet == '\t');
}

/* Where the cell ends. Only a table's quotes may hold line ends. */
static const char *end_of_cell(fl_cutter *c, const char *at)
{
    bool spans_lines = !c->is_remark && c->separator != ':';
    if (*at == '"') {
        const char *end = at + 1 + strcspn(at + 1, spans_lines ? "\"" : "\"\n");
        while (end[0] == '"' && end[1] == '"')
            end += 2 + strcspn(end + 2, spans_lines ? "\"" : "\"\n");
        c->is_open |= !*end;
        at = *end == '\n' ? at : end;
    }
    while (*at && *at != '\n' && !parts(c, *at))
        at++;
    return at;
}

static char *unquote(const char *from, const char *end, char *to)
{
    bool in_quotes = *from == '"';
    for (from += in_quotes; from < end; from++) {
        if (in_quotes && *from == '"' && from[1] != '"') {
            in_quotes = false;
            continue;
        }
        from += in_quotes && *from == '"';
        *to++ = (char)(*from == '\n' ? ' ' : *from);
    }
    *to = '\0';
    return to + 1;
}

static size_t characters(const char *from, const char *end)
{
    size_t count = 0;
    for (; from < end; from++)
        count += ((unsigned char)*from & 0xc0) != 0x80;
    return count;
}

static void add_cell(fl_cutter *c, fl_piece cell)
{
    if (c->count == c->room) {
        c->room = c->room ? 2 * c->room : 16;
        c->cells = cli_need(realloc(c->cells, c->room * sizeof *c->cells));
    }
    c->cells[c->count++] = cell;
}

/* As Oxidized's are. Colons also stand in hosts, in URLs and after labels. */
static bool is_parted_by_colons(const char *line)
{
    char word[FL_HOST_MAX + 1];
    fl_target target;
    snprintf(word, sizeof word, "%.*s", (int)strcspn(line, " \t\n,;|"), line);
    const char *first = strchr(word, ':');
    size_t hex = strspn(word, "0123456789abcdefABCDEF:[");
    bool is_ipv6 = memmem(word, hex, "::", 2) || !word[hex];
    bool is_parted = first && first[1 + strspn(first + 1, "0123456789")] && first[1] != '/' &&
                     !is_ipv6 && fl_parse_host(word, &target);
    hc_wipe(word, sizeof word);
    return is_parted;
}

static void cut(fl_cutter *c, const char *at)
{
    char *to = c->buffer;
    const char *counted = c->source;
    size_t position = 0;
    c->count = 0;
    for (bool more = true; more; at += more) {
        at += strspn(at, c->separator == '\t' ? " " : " \t");
        const char *end = end_of_cell(c, at);
        size_t start = position + characters(counted, at);
        position = start + characters(at, end);
        char *text = to;
        to = unquote(at, end, to);
        if (end > at || c->separator != ' ')
            add_cell(c, (fl_piece){fl_trim(text), start, position});
        counted = at = end;
        more = parts(c, *at);
    }
    c->rest = fl_next_line(at);
    c->used = (size_t)(to - c->buffer) > c->used ? (size_t)(to - c->buffer) : c->used;
}

bool fl_next_row(fl_cutter *c)
{
    for (; *c->rest && is_skipped(c->rest); c->lines_read++)
        c->rest = fl_next_line(c->rest);
    if (!*c->rest)
        return false;
    if (!c->buffer)
        c->buffer = cli_zeroed(strlen(c->rest) + 1);
    c->source = c->rest;
    c->line = c->lines_read + 1;
    const char *at = c->source + strspn(c->source, c->separator == '\t' ? " " : " \t");
    size_t sign = remark_sign(at, c->separator);
    c->is_remark = sign > 0;
    char separator = c->separator;
    if (separator == ':' && !is_parted_by_colons(at))
        c->separator = ' ';
    cut(c, at + sign + (separator == '|' && *at == '|'));
    c->separator = separator;
    for (at = c->source; at < c->rest; at++)
        c->lines_read += *at == '\n';
    return true;
}

void fl_join_words(fl_cutter *c)
{
    size_t rule_len = is_rule(c->rest) ? strcspn(c->rest, "\n") : 0;
    bool has_gaps = false;
    for (size_t i = 1; i < c->count; i++)
        has_gaps |= c->cells[i].start > c->cells[i - 1].end + 1;
    bool is_ruled = memmem(c->rest, rule_len, " -", 2);
    size_t kept = c->count > 0;
    for (size_t i = 1; i < c->count; i++) {
        fl_piece *last = &c->cells[kept - 1];
        bool is_close = c->cells[i].start == last->end + 1 &&
                        c->cells[i].text == last->text + strlen(last->text) + 1;
        if (is_close && (is_ruled ? last->end < rule_len && c->rest[last->end] != ' ' : has_gaps)) {
            c->buffer[c->cells[i].text - 1 - c->buffer] = ' ';
            last->end = c->cells[i].end;
        } else {
            c->cells[kept++] = c->cells[i];
        }
    }
    c->count = kept;
}

void fl_cutter_clear(fl_cutter *c)
{
    if (c->buffer)
        hc_wipe(c->buffer, c->used);
    free(c->buffer);
    free(c->cells);
}

/* By how many rows it parts alike, then into how many cells. 0 if it parts less than half. */
static size_t score(const char *text, char separator)
{
    fl_cutter c = {.rest = text, .separator = separator};
    size_t counts[SAMPLE_ROWS];
    size_t rows = 0;
    size_t parted = 0;
    while (rows < SAMPLE_ROWS && fl_next_row(&c)) {
        bool is_parted =
            separator != ':' || is_parted_by_colons(c.source + strspn(c.source, " \t"));
        if (!c.is_remark && is_parted && c.count > 1)
            counts[parted++] = c.count;
        rows += !c.is_remark;
    }
    fl_cutter_clear(&c);
    size_t best = 0;
    for (size_t i = 0; i < parted; i++) {
        size_t alike = 0;
        for (size_t j = 0; j < parted; j++)
            alike += counts[j] == counts[i];
        size_t points = (parted + alike) * FL_COLUMNS_MAX + counts[i] % FL_COLUMNS_MAX;
        best = points > best ? points : best;
    }
    return 2 * parted >= rows ? best : 0;
}

char fl_find_separator(const char *text)
{
    char chosen = ' ';
    size_t best = 0;
    for (const char *separator = "\t|;,:"; *separator; separator++) {
        size_t points = score(text, *separator);
        /* Colons in a table's times and addresses do not make it Oxidized's. */
        if (*separator == ':' ? points / FL_COLUMNS_MAX > best / FL_COLUMNS_MAX : points > best) {
            best = points;
            chosen = *separator;
        }
    }
    return chosen;
}
