/*
 * Visits the lines of the configuration files, as the host's read_configs() finds and splits
 * them. The host's own reader will not do: it tells a handler neither file nor line, passes over
 * an unreadable file in silence, and allows 4,096 files for all passes that a dlmod line nests.
 */
#ifndef HOST_FILES_H
#define HOST_FILES_H

#include "usm/base/span.h"

/* The host's limits. */
enum { HOST_INCLUDE_DEPTH_MAX = 16, HOST_FILES_MAX = 4096 };

typedef struct host_line host_line;

/* A folder of includeDir reads as a file of includeFile lines, and its path ends in a slash. */
typedef struct {
    const char *path;
    const char *type;       /* whose tokens it starts with: "snmpd", "snmp" and so on */
    const host_line *named; /* by this include line; NULL if it was searched for, or given */
    bool is_folder;
    bool is_saved;   /* the program's persistent file, or a backup of it */
    int failure;     /* 0, or the errno that keeps us from reading it */
    uk_span content; /* during on_file() */
    void *notes;     /* the visitor's own */
} host_file;

struct host_line {
    const host_file *file;
    unsigned long number;
    const char *type;
    const char *token;
    const char *text; /* empty if the token stands alone */
    bool is_include;
};

typedef struct host_walk host_walk;
struct host_walk {
    /* The types that a [section] may name, up to a NULL. The first is the program's own. */
    const char *const *types;
    /* Whether the search path is read, as it is without -C. */
    bool searches;
    /* For each file that is tried, even a missing one. Returns whether to visit its lines. */
    bool (*on_file)(host_walk *walk, host_file *file);
    /* An include line is followed afterwards. */
    void (*on_line)(host_walk *walk, const host_line *line);
    /* A line that the host drops, and a fixed sentence on why. May be NULL. */
    void (*on_dropped)(host_walk *walk, const host_line *line, const char *why);
    void *context;

    unsigned depth;
    unsigned files;
};

/* TYPE.conf and its kin in each folder of the search path. Returns whether there was any. */
bool host_walk_search(host_walk *walk, const char *type);

/* The same for hosts/PEER.conf; or, if `peer` is empty, for every file of those folders. */
#define HOST_PEER_FOLDER "hosts/"
void host_walk_peer(host_walk *walk, const char *peer);

/* One file, and the comma-separated files of -c. */
void host_walk_file(host_walk *walk, const char *path, const char *type);
void host_walk_list(host_walk *walk, const char *list);

/* Visits a line as if it had just been read. For use in on_file(). */
void host_walk_line(host_walk *walk, const host_line *line);

#endif
