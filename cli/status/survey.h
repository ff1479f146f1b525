/* Looks at the processes that were asked for, or at all. */
#ifndef ST_SURVEY_H
#define ST_SURVEY_H

#include "look.h"

/* A PID, or else a unit. */
typedef struct {
    pid_t pid;
    char unit[NAME_MAX + 1];
    bool is_running;
    bool has_row;
} st_target;

typedef struct {
    /* The caller's. */
    st_target *targets;
    size_t target_count;
    st_build installed;

    json_t *rows;
    size_t closed; /* processes that we may not look at, and that have no row */
} st_survey;

/* False without /proc. */
bool st_survey_run(st_survey *survey);

#endif
