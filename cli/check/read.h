/* Reads the files that the program would, in its two passes. */
#ifndef CHK_READ_H
#define CHK_READ_H

#include "report.h"

typedef struct {
    /* The files of -c, which stand in for `replaced` or, if that is NULL, for the main file. */
    const char **candidates;
    size_t candidate_count;
    const char *replaced;
    /* Those that the program's own -c would name. */
    const char *extra;
    bool searches;
} chk_sources;

/*
 * Once `service` is set. It takes over the environment, and the library's configuration and log,
 * so a process has one report at a time.
 */
void chk_begin(chk_report *report);

/* It may change `sources`. */
void chk_read(chk_report *report, chk_sources *sources);

#endif
