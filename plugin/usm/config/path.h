/* The names of files that config lines give. */
#ifndef UK_PATH_H
#define UK_PATH_H

#include <ctype.h>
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

/* What follows the last slash, or else the whole path. */
static inline const char *uk_path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Whether Net-SNMP looks for hosts/PEER.conf. It does not for a name with a port or a transport. */
static inline bool uk_peer_may_have_file(const char *peer)
{
    for (const char *c = peer; *c; c++)
        if (!isalnum((unsigned char)*c) && *c != '.' && *c != '-')
            return false;
    return true;
}

/* Whether this errno shows that there is no such file, rather than one that we cannot read. */
static inline bool uk_path_is_absent(int failure)
{
    return failure == ENOENT || failure == ENOTDIR;
}

#endif
