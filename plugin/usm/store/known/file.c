#include "file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    /* This much text is read faster than an index is kept. */
    TAIL_MAX = 16 * 1024,
    FILE_MAX = 64 * 1024 * 1024,
    READ_ATTEMPTS = 3,
    /* A FIFO or a terminal in the file's place must not hold us up. */
    OPEN_FLAGS = O_NONBLOCK | O_NOCTTY | O_CLOEXEC,
};

static const char unreadable[] = "it cannot be read";

static bool fail(uk_known_file *file, const char *problem, int error)
{
    file->fault = (uk_known_fault){problem, 0, error};
    file->is_lasting = false;
    return false;
}

static void clear_tail(uk_known_file *file)
{
    free(file->tail.data);
    file->tail = (uk_known_records){0};
}

void uk_known_file_clear(uk_known_file *file)
{
    uk_index_clear(&file->index);
    clear_tail(file);
    file->status = (struct stat){0};
    file->fault = (uk_known_fault){0};
    file->is_lasting = false;
}

static bool is_unchanged(const uk_known_file *file)
{
    struct stat status;
    if (stat(file->path, &status) != 0)
        return errno == ENOENT && file->status.st_nlink == 0;
    return uk_stamp_equal(uk_stamp_of(&status), uk_stamp_of(&file->status));
}

static bool take_status(uk_known_file *file, int fd)
{
    if (fstat(fd, &file->status) != 0)
        return fail(file, unreadable, errno);
    if (!S_ISREG(file->status.st_mode))
        return fail(file, "it is not a regular file", 0);
    return file->status.st_size <= FILE_MAX || fail(file, "it is larger than 64 MiB", 0);
}

static size_t tail_len(const uk_known_file *file)
{
    return (size_t)((uint64_t)file->status.st_size - file->index.header.text_len);
}

static bool parse(uk_known_file *file, uk_span text, uint32_t *line)
{
    const char *problem = uk_known_parse(text, &file->tail, line);
    if (problem == uk_known_no_memory)
        return fail(file, unreadable, ENOMEM);
    file->fault = (uk_known_fault){problem, problem ? *line : 0, 0};
    return !problem;
}

/* Takes the whole lines off `*text`. A last one without its end may yet grow. */
static bool index_lines(uk_known_file *file, uk_span *text, uint32_t *line)
{
    const uint8_t *last = memrchr(text->data, '\n', text->len);
    size_t len = last ? (size_t)(last + 1 - text->data) : 0;
    if (!parse(file, (uk_span){text->data, len}, line))
        return false;
    if (!uk_index_build(&file->index, &file->tail, uk_stamp_of(&file->status), len, *line))
        return fail(file, unreadable, ENOMEM);
    clear_tail(file);
    *text = (uk_span){text->data + len, text->len - len};
    return true;
}

/* Reads what the index does not cover, and with `make_index` makes one of it. */
static bool read_text(uk_known_file *file, int fd, bool make_index)
{
    uint32_t line = (uint32_t)file->index.header.line_count;
    uint8_t *buffer = malloc(tail_len(file) + 1);
    uk_span text = {buffer, tail_len(file)};
    clear_tail(file);
    bool sound = (buffer && uk_disk_read(fd, buffer, text.len, file->index.header.text_len)) ||
                 fail(file, unreadable, errno);
    sound = sound && (!make_index || index_lines(file, &text, &line)) && parse(file, text, &line);
    free(buffer);
    return sound;
}

static bool open_index(uk_known_file *file)
{
    if (file->index_path && uk_index_open(&file->index, file->index_path, &file->status) &&
        tail_len(file) <= TAIL_MAX)
        return true;
    uk_index_clear(&file->index);
    return false;
}

typedef enum { ANY_INDEX, NEW_INDEX } index_choice;

/* Under the lock, one process makes the index while the others wait for it. */
static void read_large(uk_known_file *file, int fd, index_choice choice)
{
    bool indexed = choice == ANY_INDEX && open_index(file);
    bool can_save = !indexed && file->index_path && uk_disk_folder_is_writable(file->path);
    if (can_save && !file->holds_lock) {
        uk_disk_lock(fd, &file->lock_is_stuck);
        if (!take_status(file, fd))
            return;
        indexed = choice == ANY_INDEX && open_index(file);
    }
    file->is_lasting = indexed || uk_stamp_settle(uk_stamp_of(&file->status));
    if (read_text(file, fd, !indexed) && !indexed && can_save && file->is_lasting)
        uk_index_save(&file->index, file->index_path, &file->status);
}

static void read_open(uk_known_file *file, int fd, index_choice choice)
{
    uk_known_file_clear(file);
    if (!take_status(file, fd))
        return;
    if (file->status.st_size > TAIL_MAX) {
        read_large(file, fd, choice);
    } else {
        file->is_lasting = uk_stamp_is_settled(uk_stamp_of(&file->status));
        read_text(file, fd, false);
    }
}

static void read_once(uk_known_file *file, index_choice choice)
{
    struct stat link;
    if (!file->holds_lock) /* else it is empty because we have just made it */
        uk_disk_await_editor(file->path);
    int fd = open(file->path, O_RDONLY | OPEN_FLAGS);
    if (fd >= 0) {
        read_open(file, fd, choice);
        uk_disk_close(fd);
        return;
    }
    int error = errno;
    uk_known_file_clear(file);
    file->is_lasting = true;
    /* A link to nowhere stands for a list that we cannot reach. */
    if (error != ENOENT || (lstat(file->path, &link) == 0 && S_ISLNK(link.st_mode)))
        fail(file, unreadable, error);
}

/* What is read while an editor writes may be half a file. */
static void read_file(uk_known_file *file, index_choice choice)
{
    int attempts = 0;
    do
        read_once(file, choice);
    while (++attempts < READ_ATTEMPTS && !is_unchanged(file));
}

void uk_known_file_refresh(uk_known_file *file)
{
    if (!file->is_lasting || !is_unchanged(file))
        read_file(file, ANY_INDEX);
}

static bool find(uk_known_file *file, const uint8_t ip[UK_IP_LEN], uk_span records[2])
{
    records[1] = (uk_span){file->tail.data, file->tail.len};
    return !file->fault.problem &&
           uk_index_find(&file->index, file->index_path, &file->status, ip, &records[0]);
}

bool uk_known_file_find(uk_known_file *file, const uint8_t ip[UK_IP_LEN], uk_span records[2])
{
    /* The saved index may have been replaced since we opened it, or else it is damaged. */
    for (int choice = ANY_INDEX; !find(file, ip, records); choice++) {
        if (file->fault.problem)
            return false;
        read_file(file, choice == ANY_INDEX ? ANY_INDEX : NEW_INDEX);
    }
    return true;
}

static int open_for_append(const char *path)
{
    int fd = open(path, O_RDWR | O_APPEND | OPEN_FLAGS);
    if (fd < 0 && errno == ENOENT)
        fd = open(path, O_RDWR | O_APPEND | O_CREAT | O_EXCL | OPEN_FLAGS, 0644);
    if (fd < 0 && errno == EEXIST)
        fd = open(path, O_RDWR | O_APPEND | OPEN_FLAGS);
    return fd;
}

int uk_known_file_lock(uk_known_file *file)
{
    int fd = open_for_append(file->path);
    if (fd < 0)
        return -1;
    uk_disk_lock(fd, &file->lock_is_stuck);
    file->holds_lock = true;
    if (!file->is_lasting || !is_unchanged(file) || tail_len(file) > TAIL_MAX)
        read_file(file, ANY_INDEX);
    return fd;
}

void uk_known_file_unlock(uk_known_file *file, int fd)
{
    uk_disk_close(fd);
    file->holds_lock = false;
}

/*
 * The file has grown by our line alone, so the index still holds. Its time goes back by a
 * nanosecond, so that an edit within the same tick changes the stamp.
 */
static void follow_append(uk_known_file *file, int fd, uint64_t size)
{
    struct stat after;
    if (!file->index.buckets || fstat(fd, &after) != 0)
        return;
    struct timespec times[2] = {{0, UTIME_OMIT}, after.st_mtim};
    times[1].tv_nsec -= times[1].tv_nsec > 0;
    futimens(fd, times);
    if (fstat(fd, &after) != 0 || (uint64_t)after.st_size != size)
        return;
    if (file->index_path)
        uk_index_restamp(file->index_path, &file->status, uk_stamp_of(&after));
    file->status = after;
    read_text(file, fd, false);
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
    bool as_read = uk_stamp_equal(uk_stamp_of(&status), uk_stamp_of(&file->status));
    uint64_t size = (uint64_t)status.st_size;
    errno = EFBIG;
    if (size > FILE_MAX - 3 * UK_DISK_LINE_MAX ||
        (size == 0 && !uk_disk_append_line(fd, UK_KNOWN_HEADING, &size)) ||
        !uk_disk_append_line(fd, line, &size))
        return false;
    if (as_read)
        follow_append(file, fd, size);
    return is_in_place(file, fd, &status);
}
