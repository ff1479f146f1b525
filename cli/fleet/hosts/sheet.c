#include "sheet.h"

#include "credentials/pitfalls.h"
#include "hmac_core.h"
#include "usm/base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    cli_entry entry;
    size_t index;
} place;

size_t fl_sheet_add(fl_sheet *sheet, unsigned long line)
{
    if (sheet->count == FL_HOSTS_MAX) {
        fl_sheet_say(sheet, line, true, "there are more than 1,000,000 hosts");
        return sheet->count - 1;
    }
    if (sheet->count == sheet->room) {
        sheet->room = sheet->room ? 2 * sheet->room : 16;
        sheet->entries = cli_need(realloc(sheet->entries, sheet->room * sizeof *sheet->entries));
    }
    sheet->entries[sheet->count] = (fl_entry){.line = line};
    return sheet->count++;
}

size_t fl_sheet_named(fl_sheet *sheet, const char *name, const char *key, unsigned long line)
{
    place *known = cli_map_find(&sheet->by_name, uk_span_of_text(name));
    if (!known) {
        known = cli_map_add(&sheet->by_name, uk_span_of_text(name), sizeof *known);
        known->index = fl_sheet_add(sheet, line);
        fl_sheet_put_under(sheet, known->index, key, name);
    }
    return known->index;
}

static unsigned reach(fl_sheet *sheet, size_t column)
{
    unsigned index = column < FL_COLUMNS_MAX ? (unsigned)column : FL_COLUMNS_MAX - 1;
    sheet->column_count = index < sheet->column_count ? sheet->column_count : index + 1;
    return index;
}

void fl_sheet_head(fl_sheet *sheet, size_t column, const char *heading)
{
    fl_column *c = &sheet->columns[reach(sheet, column)];
    bool is_overflow = column >= FL_COLUMNS_MAX - 1;
    snprintf(c->heading, sizeof c->heading, "%s", is_overflow ? "all further columns" : heading);
    c->says = is_overflow ? FL_SAYS_OTHER : fl_heading_says(c->heading);
    sheet->has_headings = true;
}

void fl_sheet_put(fl_sheet *sheet, size_t entry, size_t column, const char *text)
{
    fl_value value;
    fl_read_value(text, &value);
    if (value.kind == FL_EMPTY || sheet->has_failed)
        return;
    size_t len = strlen(text);
    fl_cell *cell = cli_zeroed(sizeof *cell + len + 1);
    cell->column = reach(sheet, column);
    cell->kind = value.kind;
    cell->addresses = value.addresses;
    memcpy(cell->text, text, len + 1);

    fl_entry *e = &sheet->entries[entry];
    *(e->last ? &e->last->next : &e->first) = cell;
    e->last = cell;
    fl_column *c = &sheet->columns[cell->column];
    c->cells++;
    c->kinds[value.kind]++;
    c->ipv6 += value.kind == FL_IP && !strchr(value.host, '.');
}

void fl_sheet_put_under(fl_sheet *sheet, size_t entry, const char *key, const char *text)
{
    place *known = cli_map_find(&sheet->by_key, uk_span_of_text(key));
    if (!known && sheet->column_count < FL_COLUMNS_MAX) {
        known = cli_map_add(&sheet->by_key, uk_span_of_text(key), sizeof *known);
        known->index = sheet->column_count;
        fl_sheet_head(sheet, known->index, key);
    }
    sheet->has_keys = true;
    fl_sheet_put(sheet, entry, known ? known->index : FL_COLUMNS_MAX, text);
}

void fl_sheet_pass_over(fl_sheet *sheet, unsigned long line, const char *text)
{
    char host[FL_HOST_MAX + 1];
    while (fl_next_address(&text, host))
        fl_count(&sheet->outside, line);
}

const char *fl_sheet_title(const fl_sheet *sheet, unsigned column, char title[FL_TITLE_SIZE])
{
    char escaped[UK_ESCAPED_SIZE(FL_HEADING_MAX)];
    const char *heading = sheet->is_header_guessed ? "" : sheet->columns[column].heading;
    if (!cred_is_utf8(uk_span_of_text(heading)))
        heading = uk_escape(uk_span_of_text(heading), escaped, sizeof escaped);
    if (sheet->has_keys)
        snprintf(title, FL_TITLE_SIZE, "column \"%s\"", heading);
    else
        snprintf(title, FL_TITLE_SIZE, *heading ? "column %u (\"%s\")" : "column %u", column + 1,
                 heading);
    return title;
}

void fl_sheet_say(fl_sheet *sheet, unsigned long line, bool is_error, const char *format, ...)
{
    char text[2 * FL_SOURCE_SIZE];
    va_list args;
    va_start(args, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.*): it misses va_start in all but its first file */
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    if (!sheet->has_failed)
        sheet->complain(sheet->path, line, is_error, text);
    sheet->has_failed |= is_error;
}

void fl_count(fl_tally *tally, unsigned long line)
{
    if (tally->count++ == 0)
        tally->line = line;
}

void fl_sheet_clear(fl_sheet *sheet)
{
    for (size_t i = 0; i < sheet->count; i++) {
        for (fl_cell *cell = sheet->entries[i].first, *next; cell; cell = next) {
            next = cell->next;
            hc_wipe(cell->text, strlen(cell->text));
            free(cell);
        }
    }
    free(sheet->entries);
    cli_map_clear(&sheet->by_key);
    cli_map_clear(&sheet->by_name);
}
