/*
 * Runs a job in a child process. Whoever reads another's memory can be made to wait for ever, as
 * by a page of a file system that the other serves, and then not even a signal ends the wait.
 */
#ifndef ST_APART_H
#define ST_APART_H

#include <jansson.h>
#include <stdint.h>

/* A steady count. */
int64_t st_milliseconds(void);

/* The object that `job` returned, or NULL if it did not by the deadline. */
json_t *st_run_apart(json_t *(*job)(const void *task), const void *task, int64_t deadline);

#endif
