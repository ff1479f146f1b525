/*
 * What each source said when it was last read. A daemon that has dropped its privileges may be
 * unable to read it again, and must then neither lift a ban nor lose a user.
 */
#ifndef HOST_KEPT_H
#define HOST_KEPT_H

#include "files.h"
#include "usm/base/table.h"

typedef struct host_kept_line {
    struct host_kept_line *next;
    const char *path;
    host_line line; /* without its file */
    size_t size;
    char strings[];
} host_kept_line;

/* A path may be read in several roles, such as for two types of token. */
typedef struct {
    uk_node node;
    host_kept_line *first;
    host_kept_line *last;
    bool restricts; /* the loss of its lines would let more through */
    const char *role;
    char path[];
} host_kept;

/* Starts an empty record in this reading. NULL if it has one already, or without memory. */
host_kept *host_kept_start(const char *path, const char *role, bool *no_memory);

/* Appends a copy. NULL without memory. */
const host_kept_line *host_kept_add(host_kept *kept, const host_line *line);

/* The record from the reading before this one, or NULL. */
const host_kept *host_kept_before(const char *path, const char *role);

/* Ends a reading: wipes the records of the one before, and passes on those that have no heir. */
void host_kept_turn(void (*on_gone)(const host_kept *kept));

#endif
