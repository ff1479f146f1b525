#include "disk.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static const uint64_t millisecond = 1000000;
static const uint64_t second = 1000000000;

enum { EDITOR_MS = 100, LOCK_MS = 5000, SMALLEST_PAGE = 4096 };

static uint64_t nanoseconds(struct timespec time)
{
    return (uint64_t)time.tv_sec * second + (uint64_t)time.tv_nsec;
}

static uint64_t now(clockid_t clock)
{
    struct timespec time = {0, 0};
    clock_gettime(clock, &time);
    return nanoseconds(time);
}

/* Sleeps a little. False, at once, from `limit_ms` after `start`. */
static bool pause_within(uint64_t start, uint64_t limit_ms)
{
    uint64_t waited = now(CLOCK_MONOTONIC) - start;
    if (waited >= limit_ms * millisecond)
        return false;
    /* Ever longer, or hundreds who wait would keep the one who works from the CPU. */
    nanosleep(&(struct timespec){0, (long)(millisecond / 4 + waited / 32)}, NULL);
    return true;
}

uk_stamp uk_stamp_of(const struct stat *status)
{
    return (uk_stamp){status->st_dev, status->st_ino, (uint64_t)status->st_size,
                      nanoseconds(status->st_mtim), nanoseconds(status->st_ctim)};
}

/* A time far ahead comes from a clock that has been set back since. */
bool uk_stamp_is_settled(uk_stamp stamp)
{
    uint64_t tick = stamp.changed % second ? 0 : 2 * second;
    uint64_t file_time = now(CLOCK_REALTIME_COARSE);
    return file_time > stamp.changed + tick || file_time + 2 * second < stamp.changed;
}

static const char *folder_of(const char *path, char folder[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    snprintf(folder, PATH_MAX, "%.*s.", slash ? (int)(slash + 1 - path) : 0, path);
    return folder;
}

static bool is_being_saved(const char *path)
{
    char folder[PATH_MAX];
    struct stat status;
    bool is_blank = stat(path, &status) == 0 ? status.st_size == 0
                                             : stat(folder_of(path, folder), &status) == 0;
    return is_blank && now(CLOCK_REALTIME) - nanoseconds(status.st_ctim) < EDITOR_MS * millisecond;
}

void uk_disk_await_editor(const char *path)
{
    uint64_t start = now(CLOCK_MONOTONIC);
    while (is_being_saved(path) && pause_within(start, EDITOR_MS))
        continue;
}

void uk_disk_lock(int fd, bool *stuck)
{
    uint64_t start = now(CLOCK_MONOTONIC);
    bool busy;
    do
        busy = flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    while (busy && !*stuck && pause_within(start, LOCK_MS));
    *stuck = busy;
}

void uk_disk_close(int fd)
{
    int error = errno;
    flock(fd, LOCK_UN);
    close(fd);
    errno = error;
}

bool uk_disk_read(int fd, void *out, size_t len, uint64_t offset)
{
    errno = EAGAIN; /* if it has shrunk */
    return pread(fd, out, len, (off_t)offset) == (ssize_t)len;
}

/* Also sets errno for a short write, which sets none. */
static bool may_grow_to(uint64_t size)
{
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_FSIZE, &limit);
    errno = size <= limit.rlim_cur ? ENOSPC : EFBIG;
    return size <= limit.rlim_cur;
}

/*
 * Takes the text back if only a part fits on the disk, or if an editor has just saved the file
 * without a last line end, so that the text has run into that line.
 */
static bool append(int fd, uk_span text, uint64_t size)
{
    ssize_t written = may_grow_to(size + text.len) ? write(fd, text.data, text.len) : -1;
    if (written <= 0)
        return false;
    off_t start = lseek(fd, 0, SEEK_CUR) - written;
    char before = '\n';
    if (start > 0 && text.data[0] != '\n')
        uk_disk_read(fd, &before, 1, (uint64_t)start - 1);
    if (written == (ssize_t)text.len && before == '\n')
        return true;
    if (lseek(fd, 0, SEEK_END) == start + written && ftruncate(fd, start) != 0)
        return false;
    errno = before == '\n' ? ENOSPC : EAGAIN;
    return false;
}

/*
 * Linux may end a write between two pages, for a fatal signal or a full disk, and shows
 * each page to readers as it is done. So a line that would cross into the next page starts
 * there, and a comment fills the gap.
 */
bool uk_disk_append_line(int fd, const char *line, uint64_t *size)
{
    char last[2] = {'\n', '\n'};
    size_t known = *size < sizeof last ? (size_t)*size : sizeof last;
    if (!uk_disk_read(fd, last + sizeof last - known, known, *size - known))
        return false;
    const char *line_end = last[0] == '\r' && last[1] == '\n' ? "\r\n" : "\n";

    char text[2 * (UK_DISK_LINE_MAX + 3)] = "\n";
    size_t len = last[1] != '\n';
    size_t gap = SMALLEST_PAGE - (size_t)((*size + len) % SMALLEST_PAGE);
    if (strlen(line) + strlen(line_end) > gap) {
        memset(text + len, '#', gap - 1);
        len += gap;
        text[len - 1] = '\n';
    }
    len += (size_t)snprintf(text + len, sizeof text - len, "%s%s", line, line_end);

    if (!append(fd, uk_span_of(text, len), *size))
        return false;
    *size += len;
    return true;
}
