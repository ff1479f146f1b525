/* Cuts the rows of a list, a spreadsheet's export or a printed table into cells. */
#ifndef FL_CELLS_H
#define FL_CELLS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *text; /* unquoted and trimmed */
    size_t start;     /* in characters from the start of the line */
    size_t end;
} fl_piece;

/* Starts zeroed but for the first two. The cells are valid until the next row is read. */
typedef struct {
    const char *rest;
    char separator; /* a space stands for any run of blanks */
    unsigned long lines_read;

    const char *source; /* where the row starts */
    unsigned long line;
    bool is_remark; /* its cells are those of what follows the # */
    bool is_open;   /* a quote in it is never closed */
    fl_piece *cells;
    size_t count;

    size_t room;
    char *buffer;
    size_t used; /* by the longest row so far */
} fl_cutter;

/* One of , ; | : tab and space: that which parts most of the first rows alike. */
char fl_find_separator(const char *text);

/* False at the end. It skips empty lines, rules, and the count that SQL clients put last. */
bool fl_next_row(fl_cutter *cutter);
/* Makes one cell of words that only a space parts, or that a rule below the row spans. */
void fl_join_words(fl_cutter *cutter);
void fl_cutter_clear(fl_cutter *cutter);

char *fl_trim(char *text);

#endif
