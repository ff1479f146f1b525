/* The names of files that config lines give. */
#ifndef UK_PATH_H
#define UK_PATH_H

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* A relative `name` is put in the folder of `file`, which may be NULL. False if it is too long. */
static inline bool uk_path_beside(const char *file, const char *name, char path[PATH_MAX])
{
    const char *slash = file && *name != '/' ? strrchr(file, '/') : NULL;
    int folder_len = slash ? (int)(slash + 1 - file) : 0;
    return snprintf(path, PATH_MAX, "%.*s%s", folder_len, slash ? file : "", name) < PATH_MAX;
}

/* Whether this errno shows that there is no such file, rather than one that we cannot read. */
static inline bool uk_path_is_absent(int failure)
{
    return failure == ENOENT || failure == ENOTDIR;
}

#endif
