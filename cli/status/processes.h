/* The machine's processes, from those files of /proc that no process can make us wait for. */
#ifndef ST_PROCESSES_H
#define ST_PROCESSES_H

#include <limits.h>
#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    pid_t pid;
    pid_t parent;
    uid_t uid;
    char program[64];        /* never from its arguments, which may hold a passphrase */
    char unit[NAME_MAX + 1]; /* systemd's, or empty */
} st_process;

/* In order of PID, without zombies, the kernel's threads and this process. NULL without /proc. */
st_process *st_list_processes(size_t *count);

const st_process *st_find_process(const st_process *list, size_t count, pid_t pid);

/* Opens /proc/PID/NAME for reading. */
int st_open(pid_t pid, const char *name);

/*
 * The process that started this one's program, and from which it descends by fork() alone; or
 * itself. This call can wait.
 */
pid_t st_first_of_family(pid_t pid);

#endif
