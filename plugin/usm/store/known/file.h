/* One process's view of a known-engines file, which follows the file as it changes. */
#ifndef UK_KNOWN_FILE_H
#define UK_KNOWN_FILE_H

#include "disk.h"
#include "list.h"

typedef enum { UK_FILE_NEVER_SEEN, UK_FILE_THERE, UK_FILE_GONE } uk_known_presence;

/* Starts zeroed but for the path. Once the file is gone, `list` and `fault` stay as they were. */
typedef struct {
    const char *path;
    uk_known_presence presence;
    uk_stamp stamp;  /* when it was read */
    bool is_lasting; /* the view holds for as long as the stamp does */
    bool holds_lock;
    bool lock_is_stuck;
    uk_known_fault fault; /* why it could not be read */
    uk_known_list list;
} uk_known_file;

/* Reads the file again if it has changed. */
void uk_known_file_refresh(uk_known_file *file);

/* Why the file, as it was read, cannot be used. `problem` is NULL if `list` is ready. */
uk_known_fault uk_known_file_check(uk_known_file *file);

/*
 * Makes the file if it was never there, locks it against other writers, and refreshes the view.
 * Returns a descriptor for the next two calls, or -1 with errno set.
 */
int uk_known_file_lock(uk_known_file *file);
void uk_known_file_unlock(uk_known_file *file, int fd);

/* False, with errno set, if the line is not in the file; EAGAIN if an editor has replaced it. */
bool uk_known_file_append(uk_known_file *file, int fd, const char *line);

#endif
