/* The remote engines that have sent us an authentic message, up to a cap. */
#ifndef UK_ENGINES_H
#define UK_ENGINES_H

#include "usm/clock.h"
#include "usm/crypto/protocols.h"
#include "usm/base/queue.h"

enum { UK_ENGINES_DEFAULT_MAX = 1000000 };

/* The latest message that the replay guard has had to forget. Starts zeroed. */
typedef struct {
    uint32_t boots;
    uint32_t time_after; /* its time plus one */
} uk_horizon;

typedef struct {
    uk_queued place;
    uk_clock clock;
    uk_horizon horizon;
    /* The last privacy key that worked here, since Reeder's are too slow to derive each time. */
    uint64_t priv_user; /* that user's serial, or 0 */
    uint8_t priv_key[UK_PRIV_KEY_MAX];
    uint32_t mark; /* free for the owner's use */
    uint8_t id_len;
    uint8_t id[UK_ENGINE_MAX];
} uk_engine;

/* Starts zeroed but for `max`, which is at least 1. */
typedef struct {
    size_t max;
    uint64_t evictions;
    uk_table table;
    uk_queue queue;
    struct uk_engine_block *blocks;
    uk_engine *spare; /* evicted entries, chained by `older` */
} uk_engines;

uk_engine *uk_engines_find(const uk_engines *engines, uk_span id);

/* Adds an unknown engine; at the cap, in place of the one silent for longest. NULL if no memory. */
uk_engine *uk_engines_add(uk_engines *engines, uk_span id);

/* Notes that the engine has just been heard. */
void uk_engines_touch(uk_engines *engines, uk_engine *engine);

/* Evicts what no longer fits. Only a cap of 0 also gives the memory back. */
void uk_engines_set_max(uk_engines *engines, size_t max);

/* Wipes the remembered privacy keys and keeps the clocks, for when users may have gone. */
void uk_engines_wipe_keys(uk_engines *engines);

#endif
