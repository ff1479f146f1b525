/*
 * Visits many devices at once, each on a thread, so that a conversation reads as a sequence of
 * steps. Only one thread runs at a time: it gives way in the calls below and nowhere else, so
 * nothing that visits share needs a lock of its own. A process has one pool, and runs it once.
 */
#ifndef FL_POOL_H
#define FL_POOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t count;
    size_t parallel;
    void (*visit)(size_t index, void *context);
    /* Called five times a second. */
    void (*on_progress)(size_t done, void *context);
    void *context;
} fl_work;

/* Begins the visits in order. False if it could not start. */
bool fl_pool_run(const fl_work *work);

/* No visit begins any more, and waits that can be stopped end. */
void fl_stop(void);
/* The same, as a signal handler. */
void fl_interrupt(int signal_number);
bool fl_is_stopped(void);
bool fl_was_interrupted(void);

/* A steady count of microseconds. */
int64_t fl_now(void);
enum { FL_SECOND = 1000000 };

/* For poll()'s events, or with `fd` -1 for time alone. False at the deadline or when stopped. */
bool fl_wait(int fd, short events, int64_t deadline, bool can_stop);

/* Looks again after each fl_announce() and the end of each visit. False when stopped. */
bool fl_await(bool (*is_ready)(const void *context), const void *context);
void fl_announce(void);
/* Whether every other visit that has begun has ended, or is in fl_await(). */
bool fl_do_all_others_await(void);

/*
 * For a call that blocks and touches only its caller's stack. A stopped run does not wait for
 * it, and then this never returns.
 */
void fl_call_blocking(void (*call)(void *context), void *context);

/* The lowest index whose visit has not ended. */
size_t fl_oldest_visit(void);

#endif
