#include "pool.h"

#include "base/memory.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

enum { STACK_SIZE = 512 << 10, TICK = FL_SECOND / 5 };

static struct {
    pthread_mutex_t turn;
    pthread_cond_t changed;
    fl_work work;
    bool *has_ended;
    size_t next;
    size_t oldest;
    size_t done;
    size_t threads;
    pthread_t *ended;
    size_t ended_count;
    size_t blocked;
    size_t awaiting;
    int stop_fd; /* readable for good once stopped */
    int exit_fd; /* readable when a thread has ended */
    atomic_bool is_stopped;
    atomic_bool was_interrupted;
} pool = {.turn = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER, .stop_fd = -1};

void fl_stop(void)
{
    pool.is_stopped = true;
    eventfd_write(pool.stop_fd, 1);
}

bool fl_is_stopped(void)
{
    return pool.is_stopped;
}

bool fl_was_interrupted(void)
{
    return pool.was_interrupted;
}

void fl_interrupt(int signal_number)
{
    int saved = errno;
    (void)signal_number;
    pool.was_interrupted = true;
    fl_stop();
    errno = saved;
}

int64_t fl_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * FL_SECOND + now.tv_nsec / 1000;
}

bool fl_wait(int fd, short events, int64_t deadline, bool can_stop)
{
    struct pollfd watched[] = {{fd, events, 0}, {can_stop ? pool.stop_fd : -1, POLLIN, 0}};
    int ready = -1;
    pthread_mutex_unlock(&pool.turn);
    while (ready < 0) {
        int64_t left = deadline > fl_now() ? deadline - fl_now() : 0;
        const struct timespec span = {(time_t)(left / FL_SECOND), (long)(left % FL_SECOND * 1000)};
        ready = ppoll(watched, 2, &span, NULL);
        ready = ready < 0 && errno != EINTR ? 0 : ready;
    }
    pthread_mutex_lock(&pool.turn);
    return watched[0].revents && !watched[1].revents;
}

bool fl_await(bool (*is_ready)(const void *context), const void *context)
{
    for (bool is_new = true; !pool.is_stopped && !is_ready(context); is_new = false) {
        if (++pool.awaiting + 1 >= pool.threads && is_new)
            fl_announce();
        pthread_cond_wait(&pool.changed, &pool.turn);
        pool.awaiting--;
    }
    return !pool.is_stopped;
}

bool fl_do_all_others_await(void)
{
    return pool.awaiting + 1 == pool.threads;
}

void fl_announce(void)
{
    pthread_cond_broadcast(&pool.changed);
}

void fl_call_blocking(void (*call)(void *context), void *context)
{
    pool.blocked++;
    pthread_mutex_unlock(&pool.turn);
    call(context);
    pthread_mutex_lock(&pool.turn);
    pool.blocked--;
}

size_t fl_oldest_visit(void)
{
    return pool.oldest;
}

static void *work_on(void *unused)
{
    pthread_mutex_lock(&pool.turn);
    while (pool.next < pool.work.count && !pool.is_stopped) {
        size_t index = pool.next++;
        pool.work.visit(index, pool.work.context);
        pool.has_ended[index] = true;
        pool.done++;
        while (pool.oldest < pool.work.count && pool.has_ended[pool.oldest])
            pool.oldest++;
        fl_announce();
    }
    pool.threads--;
    fl_announce();
    pool.ended[pool.ended_count++] = pthread_self();
    eventfd_write(pool.exit_fd, 1);
    pthread_mutex_unlock(&pool.turn);
    return unused;
}

/* If the system allows fewer, those do the work. */
static void start_threads(size_t count)
{
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    while (pool.threads < count && pthread_create(&thread, &attributes, work_on, NULL) == 0)
        pool.threads++;
    pthread_attr_destroy(&attributes);
}

static void supervise(void)
{
    int64_t tick = fl_now() + TICK;
    while (pool.threads > (pool.is_stopped ? pool.blocked : 0)) {
        eventfd_t ignored;
        if (pool.is_stopped)
            fl_announce();
        fl_wait(pool.exit_fd, POLLIN, tick, !pool.is_stopped);
        eventfd_read(pool.exit_fd, &ignored);
        if (fl_now() >= tick) {
            pool.work.on_progress(pool.done, pool.work.context);
            tick = fl_now() + TICK;
        }
    }
}

bool fl_pool_run(const fl_work *work)
{
    pool.work = *work;
    pool.stop_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    pool.exit_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (pool.stop_fd < 0 || pool.exit_fd < 0)
        return false;

    /* We keep the turn at the end, so that a thread which is still blocked never runs again. */
    pthread_mutex_lock(&pool.turn);
    pool.has_ended = cli_zeroed(work->count);
    pool.ended = cli_zeroed(work->parallel * sizeof *pool.ended);
    start_threads(work->count < work->parallel ? work->count : work->parallel);
    bool has_started = pool.threads > 0;
    supervise();
    /* OpenSSL cleans up after each thread, and must be done with that before we exit. */
    while (pool.ended_count)
        pthread_join(pool.ended[--pool.ended_count], NULL);
    free(pool.ended);
    free(pool.has_ended);
    return has_started;
}
