/* One process's view of a known-engines file, which follows the file as it changes. */
#ifndef UK_KNOWN_FILE_H
#define UK_KNOWN_FILE_H

#include "index.h"

/* Why a file cannot be used. */
typedef struct {
    const char *problem; /* a fixed sentence, or NULL */
    uint32_t line;       /* that it is about, or 0 */
    int error;           /* the errno behind it, or 0 */
} uk_known_fault;

/* Starts zeroed but for the paths. */
typedef struct {
    const char *path;
    const char *index_path; /* NULL to use none */
    struct stat status;     /* when it was read; zero if it was missing */
    /* Whether the view holds for as long as the stamp does. */
    bool is_lasting;
    bool holds_lock;
    bool lock_is_stuck;
    uk_known_fault fault;
    uk_index index;
    /* The lines behind those in the index. A small file has only these. */
    uk_known_records tail;
} uk_known_file;

void uk_known_file_clear(uk_known_file *file);

/* Reads the file again if it has changed. A missing one lists nothing. */
void uk_known_file_refresh(uk_known_file *file);

/* The two runs of records that may hold this address. False if the file has a fault. */
bool uk_known_file_find(uk_known_file *file, const uint8_t ip[UK_IP_LEN], uk_span records[2]);

/*
 * Makes the file if need be, locks it against other writers, and refreshes the view. Returns
 * a descriptor for the next two calls, or -1 with errno set.
 */
int uk_known_file_lock(uk_known_file *file);
void uk_known_file_unlock(uk_known_file *file, int fd);

/* False, with errno set, if the line is not in the file; EAGAIN if an editor has replaced it. */
bool uk_known_file_append(uk_known_file *file, int fd, const char *line);

#endif
