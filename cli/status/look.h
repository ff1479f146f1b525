/* Finds out what handles SNMPv3 in one process. */
#ifndef ST_LOOK_H
#define ST_LOOK_H

#include "record.h"
#include "rows.h"

typedef struct {
    const st_process *process;
    /* If not 0, the process matters only if it is a worker that this one has forked. */
    pid_t forked_by;
    const st_build *installed;
    size_t room; /* for entries of `policy` and `users` */
} st_task;

/* The reason of a process of which we do not even know whether it has Net-SNMP loaded. */
extern const char st_closed[];

/* The row, or NULL if the process has no Net-SNMP. It returns by the deadline. */
json_t *st_look(const st_task *task, int64_t deadline);

#endif
