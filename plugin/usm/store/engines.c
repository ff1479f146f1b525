#include "engines.h"

#include <stdlib.h>

/*
 * Entries come in blocks. Allocated singly they would lie between the host's
 * short-lived data and scatter it, which costs snmptrapd half as much CPU again.
 */
enum { BLOCK_ENTRIES = 1024 };

struct uk_engine_block {
    struct uk_engine_block *next;
    size_t used;
    uk_engine entries[BLOCK_ENTRIES];
};

static uk_engine *take_entry(uk_engines *engines)
{
    uk_engine *spare = engines->spare;
    if (spare) {
        engines->spare = (uk_engine *)spare->place.older;
        return spare;
    }
    if (!engines->blocks || engines->blocks->used == BLOCK_ENTRIES) {
        struct uk_engine_block *block = calloc(1, sizeof *block);
        if (!block)
            return NULL;
        block->next = engines->blocks;
        engines->blocks = block;
    }
    return &engines->blocks->entries[engines->blocks->used++];
}

static void return_entry(uk_engines *engines, uk_engine *engine)
{
    hc_wipe(engine, sizeof *engine);
    engine->place.older = (uk_queued *)engines->spare;
    engines->spare = engine;
}

uk_engine *uk_engines_find(const uk_engines *engines, uk_span id)
{
    if (engines->table.count == 0)
        return NULL;
    for (uk_node *n = uk_table_first(&engines->table, uk_table_hash(id)); n; n = uk_table_next(n)) {
        uk_engine *engine = (uk_engine *)n;
        if (uk_span_equal((uk_span){engine->id, engine->id_len}, id))
            return engine;
    }
    return NULL;
}

static bool wipe_key(uk_node *node, void *unused)
{
    (void)unused;
    uk_engine *engine = (uk_engine *)node;
    engine->priv_user = 0;
    hc_wipe(engine->priv_key, sizeof engine->priv_key);
    return false;
}

void uk_engines_wipe_keys(uk_engines *engines)
{
    uk_table_sweep(&engines->table, wipe_key, NULL);
}

static void evict_excess(uk_engines *engines)
{
    while (engines->table.count > engines->max) {
        uk_engine *engine = (uk_engine *)engines->queue.oldest;
        uk_queue_leave(&engines->queue, &engine->place);
        uk_table_remove(&engines->table, &engine->place.node);
        return_entry(engines, engine);
        engines->evictions++;
    }
}

uk_engine *uk_engines_add(uk_engines *engines, uk_span id)
{
    if (id.len > UK_ENGINE_MAX || engines->max == 0)
        return NULL;
    uk_engine *engine = take_entry(engines);
    if (!engine)
        return NULL;
    if (!uk_table_insert(&engines->table, &engine->place.node, uk_table_hash(id))) {
        return_entry(engines, engine);
        return NULL;
    }
    engine->id_len = (uint8_t)id.len;
    uk_span_copy(engine->id, id);
    evict_excess(engines);
    uk_queue_join(&engines->queue, &engine->place);
    return engine;
}

void uk_engines_touch(uk_engines *engines, uk_engine *engine)
{
    uk_queue_touch(&engines->queue, &engine->place);
}

void uk_engines_set_max(uk_engines *engines, size_t max)
{
    engines->max = max;
    evict_excess(engines);
    if (max > 0)
        return;
    for (struct uk_engine_block *block = engines->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    uk_table_clear(&engines->table);
    *engines = (uk_engines){.evictions = engines->evictions};
}
