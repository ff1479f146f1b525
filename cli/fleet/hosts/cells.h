/* Cuts the lines of a list or a spreadsheet's export into cells. */
#ifndef FL_CELLS_H
#define FL_CELLS_H

#include <stdbool.h>
#include <stddef.h>

enum { FL_CELLS_MAX = 256, FL_RECORD_MAX = 1 << 20 };

/* Starts zeroed. Cells after the last that fits are dropped. */
typedef struct {
    size_t count;
    char *cells[FL_CELLS_MAX]; /* unquoted and trimmed */
    /* The first of , ; | and tab that the record has, unless the caller fixes one. */
    char separator;
    bool is_separator_fixed;

    bool in_quotes; /* so the record goes on in the next line */
    size_t len;
    char text[FL_RECORD_MAX + 1];
} fl_record;

/* Takes the next line, and is done unless `in_quotes`. False if the record grows too long. */
bool fl_record_add(fl_record *record, const char *line);

/* "" where there is none. */
const char *fl_cell(const fl_record *record, size_t column);

#endif
