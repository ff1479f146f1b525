#include "cells.h"

#include "usm/base/text.h"

#include <string.h>

/* How many octets of white space start the text. Spreadsheets leave the last three behind. */
static size_t blank_len(const char *text)
{
    static const char *const blanks[] = {" ", "\t", "\xc2\xa0", "\xe2\x80\x8b", UK_BOM};
    for (size_t i = 0; i < sizeof blanks / sizeof *blanks; i++)
        if (strncmp(text, blanks[i], strlen(blanks[i])) == 0)
            return strlen(blanks[i]);
    return 0;
}

static char *trim(char *text)
{
    while (blank_len(text))
        text += blank_len(text);
    char *end = text;
    for (char *at = text; *at;) {
        size_t blank = blank_len(at);
        at += blank ? blank : 1;
        end = blank ? end : at;
    }
    *end = '\0';
    return text;
}

static bool is_separator(fl_record *record, char c)
{
    if (!record->separator && strchr(",;|\t", c))
        record->separator = c;
    return c == record->separator;
}

static void finish(fl_record *record)
{
    char *cell = record->text;
    record->text[record->len] = '\0';
    while (cell <= record->text + record->len && record->count < FL_CELLS_MAX) {
        char *next = cell + strlen(cell) + 1;
        record->cells[record->count++] = trim(cell);
        cell = next;
    }
}

bool fl_record_add(fl_record *record, const char *line)
{
    if (!record->in_quotes) {
        record->len = record->count = 0;
        if (!record->is_separator_fixed)
            record->separator = '\0';
    }
    if (record->len + strlen(line) >= FL_RECORD_MAX)
        return false;

    bool at_start = !record->in_quotes;
    for (const char *c = line; *c; c++) {
        if (*c == '"' && record->in_quotes && c[1] == '"') {
            record->text[record->len++] = *c++;
        } else if (*c == '"' && (record->in_quotes || at_start)) {
            record->in_quotes = !record->in_quotes;
            at_start = false;
        } else if (!record->in_quotes && is_separator(record, *c)) {
            record->text[record->len++] = '\0';
            at_start = true;
        } else {
            record->text[record->len++] = *c;
            at_start = at_start && *c == ' ';
        }
    }
    if (record->in_quotes)
        record->text[record->len++] = ' ';
    else
        finish(record);
    return true;
}

const char *fl_cell(const fl_record *record, size_t column)
{
    return column < record->count ? record->cells[column] : "";
}
