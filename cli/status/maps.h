/* Which of Net-SNMP's files and ours a process has loaded. */
#ifndef ST_MAPS_H
#define ST_MAPS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum { ST_COPIES_MAX = 4 };

typedef struct {
    uintptr_t start;
    /* Its last read-only mapping. */
    uintptr_t constants;
    size_t constants_size;
} st_module;

typedef struct {
    bool has_library;
    /* One of our files has been deleted, renamed or replaced since it was loaded. */
    bool is_replaced;
    size_t copies;
    st_module modules[ST_COPIES_MAX];
} st_maps;

/* Returns 0 or an errno. */
int st_read_maps(pid_t pid, st_maps *maps);

#endif
