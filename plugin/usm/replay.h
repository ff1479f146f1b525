/*
 * The replay guard: remembers the MACs of the latest messages accepted.
 *
 * When it is full it forgets the oldest and moves that engine's horizon up to the
 * forgotten message's time. Nothing at or before a horizon is accepted. So a full
 * guard may drop a straggler, but lets no replay through.
 */
#ifndef UK_REPLAY_H
#define UK_REPLAY_H

#include "usm/store/engines.h"

enum { UK_REPLAY_DEFAULT_CAPACITY = 262144 };

typedef struct uk_sighting uk_sighting;

/* Starts zeroed but for `capacity`. Memory is taken at first use. */
typedef struct {
    size_t capacity;
    uk_sighting *ring;
    size_t next;
    uk_table table;
    uk_horizon own_horizon;
} uk_replay_guard;

/* Whose clock a message is held to. */
typedef enum {
    UK_OWN_CLOCK,
    UK_REMOTE_CLOCK,
    /* One that may be reset, and so can have no horizon. */
    UK_RELAXED_CLOCK,
} uk_clock_owner;

typedef enum { UK_FRESH, UK_SEEN, UK_BEYOND_HORIZON, UK_GUARD_NO_MEMORY } uk_freshness;

/* Judges an authentic message, and remembers it if it is fresh. */
uk_freshness uk_replay_admit(uk_replay_guard *guard, const uk_engines *engines,
                             const uk_message *msg, uk_clock_owner owner);

void uk_replay_clear(uk_replay_guard *guard);

#endif
