/* The items of a module's record, which a hostile process may have made up. */
#ifndef ST_ITEMS_H
#define ST_ITEMS_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char kind;
    const char *name;
    const char *text;
    const char *file;
    uint64_t number;
    uint64_t address;
    uint64_t count; /* found at that address */
} st_item;

/* Starts zeroed. */
typedef struct {
    char *text;
    st_item *list;
    size_t count;
} st_items;

/* Takes `text`, cuts it into items and sorts them. False if it is not a whole number of them. */
bool st_items_parse(st_items *items, char *text, size_t size);
void st_items_clear(st_items *items);

/* Adds them to a row, with at most `room` entries in its `policy` and `users` together. */
void st_items_describe(const st_items *items, size_t room, json_t *row);

/* A JSON string. Text that is not UTF-8 is escaped as in the log. */
json_t *st_string(const char *text);

#endif
