#include "engines.h"

#include <stdlib.h>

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

static void leave_queue(uk_engines *engines, const uk_engine *engine)
{
    *(engine == engines->oldest ? &engines->oldest : &engine->older->newer) = engine->newer;
    *(engine == engines->newest ? &engines->newest : &engine->newer->older) = engine->older;
}

static void join_queue(uk_engines *engines, uk_engine *engine)
{
    engine->older = engines->newest;
    engine->newer = NULL;
    *(engines->newest ? &engines->newest->newer : &engines->oldest) = engine;
    engines->newest = engine;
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
        uk_engine *engine = engines->oldest;
        leave_queue(engines, engine);
        uk_table_remove(&engines->table, &engine->node);
        wipe_key(&engine->node, NULL);
        free(engine);
        engines->evictions++;
    }
}

uk_engine *uk_engines_add(uk_engines *engines, uk_span id)
{
    if (id.len > UK_ENGINE_MAX || engines->max == 0)
        return NULL;
    uk_engine *engine = calloc(1, sizeof *engine + id.len);
    if (!engine || !uk_table_insert(&engines->table, &engine->node, uk_table_hash(id))) {
        free(engine);
        return NULL;
    }
    engine->id_len = (uint8_t)id.len;
    uk_span_copy(engine->id, id);
    evict_excess(engines);
    join_queue(engines, engine);
    return engine;
}

void uk_engines_touch(uk_engines *engines, uk_engine *engine)
{
    leave_queue(engines, engine);
    join_queue(engines, engine);
}

void uk_engines_set_max(uk_engines *engines, size_t max)
{
    engines->max = max;
    evict_excess(engines);
    if (max == 0)
        uk_engines_wipe_keys(engines); /* sweeping an empty table frees it */
}
