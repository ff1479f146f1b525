/* A list in any form, as entries with cells in columns. Any cell may be a password. */
#ifndef FL_SHEET_H
#define FL_SHEET_H

#include "base/map.h"
#include "heading.h"
#include "list.h"
#include "value.h"

/* The last column also holds all that come after it. */
enum { FL_COLUMNS_MAX = 1024, FL_HEADING_MAX = 80, FL_TITLE_SIZE = 4 * FL_HEADING_MAX + 32 };

/* No cell is empty. */
typedef struct fl_cell {
    struct fl_cell *next;
    unsigned column;
    fl_kind kind;
    unsigned addresses;
    char text[];
} fl_cell;

typedef struct {
    fl_cell *first;
    fl_cell *last;
    unsigned long line; /* 0 within a JSON document */
} fl_entry;

typedef struct {
    char heading[FL_HEADING_MAX + 1];
    unsigned says;
    size_t cells;
    size_t kinds[FL_KIND_COUNT];
    size_t ipv6;
    bool has_login_port;
} fl_column;

/* Something to warn of once, however often it happens. */
typedef struct {
    size_t count;
    unsigned long line; /* of the first */
} fl_tally;

/* Large. Starts zeroed but for the first three. */
typedef struct {
    fl_hosts *hosts;
    const char *path;
    fl_complaint *complain;
    bool has_failed;

    bool is_words; /* its cells were parted by blanks alone */
    bool has_headings;
    bool is_header_guessed; /* so its cells may be secrets after all */
    bool has_keys; /* for headings, so that the numbers of columns mean nothing to a reader */
    fl_column columns[FL_COLUMNS_MAX];
    unsigned column_count;
    fl_entry *entries;
    size_t count;
    size_t room;
    cli_map by_key;
    cli_map by_name;

    fl_tally outside; /* addresses that are in no entry */
    fl_tally ranges;
    fl_tally prefixes; /* alone on a line, where nmap would see a network */
    fl_tally other_ports;
} fl_sheet;

/* Both give the entry's index. A name that comes again is the same entry. */
size_t fl_sheet_add(fl_sheet *sheet, unsigned long line);
size_t fl_sheet_named(fl_sheet *sheet, const char *name, const char *key, unsigned long line);

void fl_sheet_head(fl_sheet *sheet, size_t column, const char *heading);
void fl_sheet_put(fl_sheet *sheet, size_t entry, size_t column, const char *text);
void fl_sheet_put_under(fl_sheet *sheet, size_t entry, const char *key, const char *text);
/* For text that belongs to no entry. */
void fl_sheet_pass_over(fl_sheet *sheet, unsigned long line, const char *text);

/* A column as messages name it. */
const char *fl_sheet_title(const fl_sheet *sheet, unsigned column, char title[FL_TITLE_SIZE]);

/* No argument may be a cell's text. Only the first error is told. */
__attribute__((format(printf, 4, 5))) void fl_sheet_say(fl_sheet *sheet, unsigned long line,
                                                        bool is_error, const char *format, ...);
void fl_count(fl_tally *tally, unsigned long line);

/* Wipes the cells. */
void fl_sheet_clear(fl_sheet *sheet);

#endif
