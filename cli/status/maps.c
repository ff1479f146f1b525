#include "maps.h"

#include "processes.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    uintptr_t start;
    uintptr_t end;
    const char *mode;
    bool is_files_start;
    const char *name; /* without the folder, and with the kernel's " (deleted)" */
} mapping;

/* START-END MODE OFFSET DEVICE INODE PATH */
static bool parse(char *line, mapping *m)
{
    line[strcspn(line, "\n")] = '\0';
    const char *slash = strrchr(line, '/');
    m->start = (uintptr_t)strtoull(line, &line, 16);
    if (!slash || *line != '-')
        return false;
    m->end = (uintptr_t)strtoull(line + 1, &line, 16);
    if (strlen(line) < sizeof " rwxp")
        return false;
    m->mode = line + 1;
    m->is_files_start = strtoull(line + sizeof " rwxp", NULL, 16) == 0;
    m->name = slash + 1;
    return true;
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Python's wheels bring a copy whose name has a hash in it. */
static bool is_library(const char *name)
{
    return starts_with(name, "libnetsnmp.so") || starts_with(name, "libnetsnmp-");
}

static void note_module(st_maps *maps, const mapping *m)
{
    maps->is_replaced |= strcmp(m->name, USMKIT_MODULE_NAME) != 0;
    if (m->is_files_start && maps->copies < ST_COPIES_MAX)
        maps->modules[maps->copies++].start = m->start;
    if (maps->copies && starts_with(m->mode, "r--")) {
        maps->modules[maps->copies - 1].constants = m->start;
        maps->modules[maps->copies - 1].constants_size = m->end - m->start;
    }
}

int st_read_maps(pid_t pid, st_maps *maps)
{
    *maps = (st_maps){0};
    int fd = st_open(pid, "maps");
    FILE *in = fd < 0 ? NULL : fdopen(fd, "r");
    if (!in)
        return errno;
    char *line = NULL;
    size_t size = 0;
    for (mapping m; getline(&line, &size, in) > 0;) {
        if (!parse(line, &m))
            continue;
        maps->has_library |= is_library(m.name) && m.mode[2] == 'x';
        maps->is_replaced |= strcmp(m.name, "usmkit.so (deleted)") == 0;
        if (strstr(m.name, USMKIT_MODULE_NAME))
            note_module(maps, &m);
    }
    int error = ferror(in) ? errno : 0;
    free(line);
    fclose(in);
    return error;
}
