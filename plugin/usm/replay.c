#include "replay.h"

#include <stdlib.h>

/* Known by keyed 64-bit hashes alone. A collision drops a message; it admits none. */
struct uk_sighting {
    uk_node node; /* hashed from the MAC */
    uint64_t engine_hash;
    uk_time time;
    uk_clock_owner owner;
};

static uk_horizon *horizon_of(uk_replay_guard *guard, const uk_engines *engines,
                              const uk_sighting *sighting)
{
    if (sighting->owner == UK_OWN_CLOCK)
        return &guard->own_horizon;
    if (sighting->owner == UK_RELAXED_CLOCK)
        return NULL;
    uk_engine *engine = (uk_engine *)uk_table_first(&engines->table, sighting->engine_hash);
    return engine ? &engine->horizon : NULL;
}

static bool is_beyond(const uk_horizon *horizon, uk_time time)
{
    return horizon && time.boots == horizon->boots && time.time < horizon->time_after;
}

static void forget(uk_replay_guard *guard, const uk_engines *engines, uk_sighting *sighting)
{
    uk_horizon *horizon = horizon_of(guard, engines, sighting);
    if (horizon && !is_beyond(horizon, sighting->time))
        *horizon = (uk_horizon){sighting->time.boots, sighting->time.time + 1};
    uk_table_remove(&guard->table, &sighting->node);
}

uk_freshness uk_replay_admit(uk_replay_guard *guard, const uk_engines *engines,
                             const uk_message *msg, uk_clock_owner owner)
{
    uint64_t hash = uk_table_hash(msg->auth_params);
    uk_sighting sighting = {.time = msg->time, .owner = owner};
    if (owner == UK_REMOTE_CLOCK)
        sighting.engine_hash = uk_table_hash(msg->engine);
    if (uk_table_first(&guard->table, hash))
        return UK_SEEN;
    if (is_beyond(horizon_of(guard, engines, &sighting), msg->time))
        return UK_BEYOND_HORIZON;

    if (!guard->ring)
        guard->ring = calloc(guard->capacity, sizeof *guard->ring);
    if (!guard->ring)
        return UK_GUARD_NO_MEMORY;
    uk_sighting *slot = &guard->ring[guard->next];
    if (guard->table.count == guard->capacity)
        forget(guard, engines, slot);
    *slot = sighting;
    if (!uk_table_insert(&guard->table, &slot->node, hash))
        return UK_GUARD_NO_MEMORY;
    guard->next = (guard->next + 1) % guard->capacity;
    return UK_FRESH;
}

void uk_replay_clear(uk_replay_guard *guard)
{
    free(guard->ring);
    uk_table_clear(&guard->table);
    *guard = (uk_replay_guard){.capacity = guard->capacity};
}
