/* Sharing a text file with other processes, and with editors that know of no lock. */
#ifndef UK_KNOWN_DISK_H
#define UK_KNOWN_DISK_H

#include "usm/base/span.h"

#include <sys/stat.h>

/* What tells one state of a file from the next. All zero for a missing file. */
typedef struct {
    uint64_t device;
    uint64_t inode;
    uint64_t size;
    uint64_t modified; /* in nanoseconds */
    uint64_t changed;
} uk_stamp;

uk_stamp uk_stamp_of(const struct stat *status);

static inline bool uk_stamp_equal(uk_stamp a, uk_stamp b)
{
    return memcmp(&a, &b, sizeof a) == 0;
}

/*
 * Whether every change from now on will alter the stamp. File times move in ticks, so
 * an edit within the tick of the last one may leave no trace.
 */
bool uk_stamp_is_settled(uk_stamp stamp);

/*
 * An editor that saves leaves the file missing or empty for a moment. If it has only just
 * become so, this waits up to a tenth of a second for its text.
 */
void uk_disk_await_editor(const char *path);

/*
 * Takes flock()'s exclusive lock, or gives up after five seconds: anyone who can read a file
 * can hold its lock. `*stuck` remembers that, so that nobody is waited for twice.
 */
void uk_disk_lock(int fd, bool *stuck);
/* Unlocks first, as a child that another thread has forked would keep the lock. Keeps errno. */
void uk_disk_close(int fd);

/* All or false, with errno set. */
bool uk_disk_read(int fd, void *out, size_t len, uint64_t offset);

enum { UK_DISK_LINE_MAX = 255 };

/*
 * Adds a line, and its line end, to a file that is open with O_APPEND and `*size` long. No
 * reader sees a part of it, even if we are killed. Adds to `*size` what it wrote. A write that
 * would raise SIGXFSZ is not tried.
 */
bool uk_disk_append_line(int fd, const char *line, uint64_t *size);

#endif
