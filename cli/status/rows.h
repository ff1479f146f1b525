/*
 * What was found. A row is a JSON object, as --json prints it: the child that reads a process has
 * to hand it over as text anyway.
 */
#ifndef ST_ROWS_H
#define ST_ROWS_H

#include "processes.h"

#include <jansson.h>

typedef enum { ST_ACTIVE, ST_STALE, ST_STOCK, ST_UNKNOWN, ST_STATE_COUNT } st_state;
extern const char *const st_state_names[ST_STATE_COUNT];

/* A row with every key, and nothing known but this. `reason` is NULL for an active one. */
json_t *st_row_new(const st_process *process, st_state state, const char *reason);
void st_row_judge(json_t *row, st_state state, const char *reason);

/*
 * Rows of one family fold if they say the same. One that `is_waiting` for Net-SNMP to be started
 * handles no message, so it also folds into an active one.
 */
void st_row_relate(json_t *row, pid_t first_of_family, bool is_waiting);

st_state st_row_state(const json_t *row);
const char *st_text_at(const json_t *object, const char *key); /* NULL if it is none */
json_int_t st_number_at(const json_t *object, const char *key);

/* Takes the row. Returns how many entries of `policy` and `users` the array has gained. */
size_t st_rows_add(json_t *rows, json_t *row);

/* Takes the array, and returns it ready to print, in order of PID. */
json_t *st_rows_finish(json_t *rows);

#endif
