/* Lists and tables in plain text: finds the header, if there is one, and fills the sheet. */
#include "cells.h"
#include "forms.h"
#include "hmac_core.h"

#include <stdlib.h>

enum { TITLE_ROWS_MAX = 20, SAMPLE_ROWS = 50 };

typedef struct {
    fl_sheet *sheet;
    const char *text;
    char separator;
    fl_cutter header; /* its `line` is 0 if there is none */
} reader;

static fl_cutter start(const reader *r)
{
    return (fl_cutter){.rest = r->text, .separator = r->separator};
}

static bool has_kind(const fl_cutter *row, fl_kind kind)
{
    for (size_t i = 0; i < row->count; i++)
        if (fl_kind_of(row->cells[i].text) == kind)
            return true;
    return false;
}

static bool next_data(fl_cutter *row)
{
    while (fl_next_row(row))
        if (!row->is_remark)
            return true;
    return false;
}

static size_t count_headings(const reader *r, const fl_cutter *row)
{
    const char *wanted = r->sheet->hosts->column;
    size_t count = 0;
    bool names_hosts = false;
    for (size_t i = 0; i < row->count; i++) {
        const char *text = row->cells[i].text;
        unsigned says =
            fl_kind_of(text) == FL_DOTTED && row->count == 1 ? 0 : fl_heading_says(text);
        bool is_wanted =
            wanted && wanted[strspn(wanted, "0123456789")] && fl_same_heading(text, wanted);
        names_hosts |= is_wanted || fl_says_only(says, FL_SAYS_DEVICE);
        count += is_wanted || (says && !(says & FL_SAYS_MORE));
    }
    return names_hosts ? count : 0;
}

/* A sentence and a remark may well have a word such as "hosts", so they must fit what follows. */
static bool fits_as_header(const fl_cutter *row, size_t headings, bool is_first)
{
    fl_cutter next = {.rest = row->rest, .separator = row->separator};
    size_t below = next_data(&next) ? next.count : row->count;
    fl_cutter_clear(&next);
    if (row->is_remark)
        return is_first && row->count > 1 && below == row->count && 2 * headings > row->count;
    if (row->count == 1) /* below other lines, a lone word is a host */
        return is_first && (below == 1 || row->separator == ' ');
    return row->separator != ' ' ||
           (below > 1 && (2 * headings >= row->count || below >= row->count));
}

/* The line above the first address that has the most headings that we know, or 0. */
static unsigned long find_known_header(const reader *r)
{
    fl_cutter row = start(r);
    unsigned long line = 0;
    size_t most = 0;
    for (size_t seen = 0; seen < TITLE_ROWS_MAX && fl_next_row(&row); seen += !row.is_remark) {
        bool has_address = has_kind(&row, FL_IP);
        if (has_address && !row.is_remark)
            break;
        if (r->separator == ' ')
            fl_join_words(&row);
        size_t headings = has_address ? 0 : count_headings(r, &row);
        if (headings > most && fits_as_header(&row, headings, seen == 0)) {
            most = headings;
            line = row.line;
        }
    }
    fl_cutter_clear(&row);
    return line;
}

/* Above addresses, sw1 is one more host, but IP-Adresse is not. */
static bool is_device_name(const char *text)
{
    fl_kind kind = fl_kind_of(text);
    return kind == FL_DOTTED || (kind == FL_LABEL && !(fl_heading_says(text) & FL_SAYS_ADDRESS));
}

/* Whether a word of the row has mostly addresses below it, and none of its cells comes again. */
static bool heads_addresses(const fl_cutter *row)
{
    fl_cutter below = {.rest = row->rest, .separator = row->separator};
    int leads[FL_COLUMNS_MAX] = {0};
    size_t count = row->count < FL_COLUMNS_MAX ? row->count : FL_COLUMNS_MAX;
    bool comes_again = false;
    for (size_t seen = 0; seen < SAMPLE_ROWS && next_data(&below); seen++) {
        bool is_data = has_kind(&below, FL_IP); /* a header may come again as a whole */
        for (size_t i = 0; i < count && i < below.count; i++) {
            const char *text = below.cells[i].text;
            fl_kind kind = fl_kind_of(text);
            leads[i] += kind >= FL_RANGE ? 1 : -(kind != FL_EMPTY && kind < FL_DOTTED);
            comes_again |= is_data && *text && strcmp(text, row->cells[i].text) == 0;
        }
    }
    fl_cutter_clear(&below);
    /* A title stands alone in the first column. */
    for (size_t i = !*row->cells[1].text; i < count && !comes_again; i++)
        if (leads[i] > 0 && fl_kind_of(row->cells[i].text) != FL_EMPTY &&
            !is_device_name(row->cells[i].text))
            return true;
    return false;
}

/* In any language, a header is a row above the addresses, with a word over them. */
static unsigned long guess_header(const reader *r)
{
    fl_cutter row = start(r);
    unsigned long line = 0;
    for (size_t seen = 0; !line && seen < TITLE_ROWS_MAX && next_data(&row); seen++) {
        if (has_kind(&row, FL_IP) || has_kind(&row, FL_RANGE))
            break;
        if (r->separator == ' ')
            fl_join_words(&row);
        if (row.count > 1 && !is_device_name(row.cells[0].text) && heads_addresses(&row))
            line = row.line;
    }
    fl_cutter_clear(&row);
    if (line)
        fl_sheet_say(r->sheet, line, false, "this line is taken as a header");
    r->sheet->is_header_guessed = line > 0;
    return line;
}

static void read_header(reader *r, unsigned long line)
{
    fl_cutter *header = &r->header;
    bool has_title = false;
    while (fl_next_row(header) && header->line < line)
        has_title |= !header->is_remark;
    if (has_title)
        fl_sheet_say(r->sheet, line, false, "the lines above this header are skipped");
    if (r->separator == ' ')
        fl_join_words(header);
    for (size_t i = 0; i < header->count; i++)
        fl_sheet_head(r->sheet, i, header->cells[i].text);
}

/* It comes again where exports were joined. */
static bool is_header_again(const reader *r, const fl_cutter *row)
{
    size_t len = (size_t)(row->rest - row->source);
    return (size_t)(r->header.rest - r->header.source) == len &&
           memcmp(r->header.source, row->source, len) == 0;
}

/* In a printed table, a cell may be blank or have spaces. Its words go by where they stand. */
static void put_aligned(const reader *r, const fl_cutter *row, size_t entry)
{
    const fl_cutter *header = &r->header;
    char *text = cli_zeroed((size_t)(row->rest - row->source) + 1);
    char *end = text;
    size_t column = 0;
    for (size_t i = 0; i < row->count; i++) {
        const fl_piece *word = &row->cells[i];
        while (column + 1 < header->count && header->cells[column + 1].start < word->end &&
               word->start >= header->cells[column].end) {
            fl_sheet_put(r->sheet, entry, column++, text);
            *(end = text) = '\0';
        }
        end = stpcpy(stpcpy(end, *text ? " " : ""), word->text);
    }
    fl_sheet_put(r->sheet, entry, column, text);
    hc_wipe(text, (size_t)(row->rest - row->source));
    free(text);
}

/* Without a header, a # starts a remark, and a sign may stand before each host. */
static void put_plain(const reader *r, const fl_cutter *row, size_t entry)
{
    size_t first =
        row->count > 1 && strlen(row->cells[0].text) == 1 && strchr("-*", *row->cells[0].text);
    for (size_t i = first; i < row->count; i++) {
        char *text = row->buffer + (row->cells[i].text - row->buffer);
        char *remark = strchr(text, '#');
        bool ends_row = remark && (remark == text ? r->separator == ' ' || !i : remark[-1] == ' ');
        if (ends_row)
            *remark = '\0';
        fl_sheet_put(r->sheet, entry, i - first, fl_trim(text));
        if (ends_row)
            return;
    }
}

static void read_row(const reader *r, const fl_cutter *row)
{
    fl_sheet *sheet = r->sheet;
    size_t entry = fl_sheet_add(sheet, row->line);
    if (!sheet->has_headings)
        put_plain(r, row, entry);
    else if (r->separator == ' ' && row->count != r->header.count)
        put_aligned(r, row, entry);
    else
        for (size_t i = 0; i < row->count; i++)
            fl_sheet_put(sheet, entry, i, row->cells[i].text);
    sheet->count -= !sheet->entries[entry].first;
}

void fl_read_rows(fl_sheet *sheet, char *text)
{
    reader r = {.sheet = sheet, .text = text, .separator = fl_find_separator(text)};
    unsigned long header_line = find_known_header(&r);
    if (!header_line && r.separator != ':')
        header_line = guess_header(&r);
    sheet->is_words = r.separator == ' ';
    r.header = start(&r);
    if (header_line)
        read_header(&r, header_line);

    fl_cutter row = start(&r);
    while (!sheet->has_failed && next_data(&row)) {
        if (row.is_open)
            fl_sheet_say(sheet, row.line, true, "a quote is left open");
        else if (row.line > header_line && !(header_line && is_header_again(&r, &row)))
            read_row(&r, &row);
    }
    fl_cutter_clear(&row);
    fl_cutter_clear(&r.header);
}
