#include "apart.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    int fd;
    int64_t deadline;
} answer;

int64_t st_milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static size_t read_in_time(void *buffer, size_t size, void *context)
{
    const answer *from = context;
    int64_t left = from->deadline - st_milliseconds();
    if (left <= 0 || poll(&(struct pollfd){.fd = from->fd, .events = POLLIN}, 1, (int)left) <= 0)
        return (size_t)-1;
    return (size_t)read(from->fd, buffer, size);
}

/* A child that is stuck must not hold our output open, or whoever reads that would wait too. */
static _Noreturn void be_child(json_t *(*job)(const void *task), const void *task, int fd)
{
    for (int standard = 0; standard <= STDERR_FILENO; standard++)
        if (standard != fd)
            close(standard);
    FILE *out = fdopen(fd, "w");
    _exit(!out || json_dumpf(job(task), out, JSON_COMPACT) != 0 || fflush(out) != 0);
}

json_t *st_run_apart(json_t *(*job)(const void *task), const void *task, int64_t deadline)
{
    int ends[2];
    if (st_milliseconds() >= deadline || pipe2(ends, O_CLOEXEC) != 0)
        return NULL;
    pid_t child = fork();
    if (child == 0)
        be_child(job, task, ends[1]);
    close(ends[1]);
    json_t *result = json_load_callback(read_in_time, &(answer){ends[0], deadline}, 0, NULL);
    close(ends[0]);
    if (child > 0 && !result)
        kill(child, SIGKILL);
    if (child > 0)
        waitpid(child, NULL, result ? 0 : WNOHANG);
    return result;
}
