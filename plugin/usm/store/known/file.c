#include "file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    FILE_MAX = 64 * 1024 * 1024,
    PART_SIZE = 16 * 1024,
    READ_ATTEMPTS = 3,
    /* A FIFO or a terminal in the file's place must not hold us up. */
    OPEN_FLAGS = O_NONBLOCK | O_NOCTTY | O_CLOEXEC,
};

static const char unreadable[] = "it cannot be read";

static bool is_unchanged(const uk_known_file *file)
{
    struct stat status;
    if (stat(file->path, &status) != 0)
        return errno == ENOENT && file->presence != UK_FILE_THERE;
    return uk_stamp_equal(uk_stamp_of(&status), file->stamp);
}

/* Whether lines have at most been added. Comparing costs far less than reading them again. */
static bool starts_as_before(const uk_known_list *list, int fd, size_t len)
{
    uint8_t part[PART_SIZE];
    /* A last line without its end may have grown. */
    bool same = list->len == len || (list->len > 0 && list->text[list->len - 1] == '\n');
    for (size_t at = 0; same && at < list->len; at += sizeof part) {
        size_t count = list->len - at < sizeof part ? list->len - at : sizeof part;
        same = uk_disk_read(fd, part, count, at) && memcmp(part, list->text + at, count) == 0;
    }
    return same;
}

static bool read_up_to(uk_known_list *list, int fd, size_t len)
{
    if (list->len > len || !starts_as_before(list, fd, len))
        uk_known_list_clear(list);
    uint8_t *text = realloc(list->text, len + 1);
    if (!text)
        return false;
    list->text = text;
    if (!uk_disk_read(fd, text + list->len, len - list->len, list->len))
        return false;
    list->len = len;
    return true;
}

static uk_known_fault read_text(uk_known_file *file, int fd)
{
    struct stat status;
    if (fstat(fd, &status) != 0)
        return (uk_known_fault){unreadable, 0, errno};
    file->stamp = uk_stamp_of(&status);
    if (!S_ISREG(status.st_mode))
        return (uk_known_fault){"it is not a regular file", 0, 0};
    if (status.st_size > FILE_MAX)
        return (uk_known_fault){"it is larger than 64 MiB", 0, 0};

    bool is_settled = uk_stamp_is_settled(file->stamp);
    if (!read_up_to(&file->list, fd, (size_t)status.st_size))
        return (uk_known_fault){unreadable, 0, errno};
    file->is_lasting = is_settled;
    return (uk_known_fault){0};
}

static void read_once(uk_known_file *file)
{
    struct stat link;
    if (!file->holds_lock) /* else it is empty because we have just made it */
        uk_disk_await_editor(file->path);
    file->stamp = (uk_stamp){0};
    int fd = open(file->path, O_RDONLY | OPEN_FLAGS);
    int error = fd < 0 ? errno : 0;
    /* A link to nowhere is there: it stands for a list that we cannot reach. */
    bool is_there = fd >= 0 || lstat(file->path, &link) == 0;
    file->is_lasting = !is_there && errno == ENOENT;
    if (file->is_lasting) {
        if (file->presence == UK_FILE_NEVER_SEEN)
            file->fault = (uk_known_fault){0};
        else
            file->presence = UK_FILE_GONE;
        return;
    }
    if (is_there)
        file->presence = UK_FILE_THERE;
    file->fault = error ? (uk_known_fault){unreadable, 0, error} : read_text(file, fd);
    if (!error)
        close(fd);
}

void uk_known_file_refresh(uk_known_file *file)
{
    if (file->is_lasting && is_unchanged(file))
        return;
    /* What is read while an editor writes may be half a file. */
    int attempts = 0;
    do
        read_once(file);
    while (++attempts < READ_ATTEMPTS && !is_unchanged(file));
}

uk_known_fault uk_known_file_check(uk_known_file *file)
{
    return file->fault.problem ? file->fault : uk_known_list_check(&file->list);
}

/* A file that is gone is not made anew: it would list nothing of what we hold. */
static int open_for_append(const uk_known_file *file)
{
    const char *path = file->path;
    int fd = open(path, O_RDWR | O_APPEND | OPEN_FLAGS);
    if (fd < 0 && errno == ENOENT && file->presence == UK_FILE_NEVER_SEEN)
        fd = open(path, O_RDWR | O_APPEND | O_CREAT | O_EXCL | OPEN_FLAGS, 0644);
    if (fd < 0 && errno == EEXIST)
        fd = open(path, O_RDWR | O_APPEND | OPEN_FLAGS);
    return fd;
}

int uk_known_file_lock(uk_known_file *file)
{
    int fd = open_for_append(file);
    if (fd < 0)
        return -1;
    uk_disk_lock(fd, &file->lock_is_stuck);
    file->holds_lock = true;
    uk_known_file_refresh(file);
    return fd;
}

void uk_known_file_unlock(uk_known_file *file, int fd)
{
    uk_disk_close(fd);
    file->holds_lock = false;
}

static bool is_in_place(const uk_known_file *file, int fd, struct stat *status)
{
    struct stat named;
    bool same = fstat(fd, status) == 0 && stat(file->path, &named) == 0 &&
                named.st_dev == status->st_dev && named.st_ino == status->st_ino;
    errno = EAGAIN;
    return same;
}

bool uk_known_file_append(uk_known_file *file, int fd, const char *line)
{
    struct stat status;
    if (!is_in_place(file, fd, &status))
        return false;
    uint64_t size = (uint64_t)status.st_size;
    errno = EFBIG;
    if (size > FILE_MAX - 3 * UK_DISK_LINE_MAX ||
        (size == 0 && !uk_disk_append_line(fd, UK_KNOWN_HEADING, &size)) ||
        !uk_disk_append_line(fd, line, &size))
        return false;
    uk_known_file_refresh(file); /* so that the line holds even if the file goes */
    return is_in_place(file, fd, &status);
}
