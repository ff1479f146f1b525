#include "directory.h"

static uint64_t hash_of(uk_span name, uk_span engine)
{
    uint8_t key[1 + UK_NAME_MAX + UK_ENGINE_MAX];
    key[0] = (uint8_t)name.len;
    uint8_t *end = uk_span_copy(uk_span_copy(key + 1, name), engine);
    return uk_table_hash((uk_span){key, (size_t)(end - key)});
}

void uk_directory_find(const uk_directory *directory, uk_span name, uk_span engine,
                       uk_candidates *found)
{
    if (directory->table.count == 0 || name.len > UK_NAME_MAX || engine.len > UK_ENGINE_MAX)
        return;

    uk_user *by_position[UK_NAMESAKES_MAX] = {NULL};
    uint64_t hash = hash_of(name, engine);
    for (uk_node *n = uk_table_first(&directory->table, hash); n; n = uk_table_next(n)) {
        uk_user *user = (uk_user *)n;
        if (uk_span_equal(user->is.name, name) && uk_span_equal(user->is.engine, engine))
            by_position[user->position - 1] = user;
    }
    for (size_t i = 0; i < UK_NAMESAKES_MAX && found->count < UK_CANDIDATES_MAX; i++)
        if (by_position[i])
            found->users[found->count++] = by_position[i];
}

void uk_directory_match(const uk_directory *directory, uk_span name, uk_span engine,
                        uk_candidates *found)
{
    if (engine.len)
        uk_directory_find(directory, name, engine, found);
    uk_directory_find(directory, name, (uk_span){NULL, 0}, found);
}

bool uk_directory_add(uk_directory *directory, uk_user *user)
{
    uk_candidates namesakes = {0};
    uk_directory_find(directory, user->is.name, user->is.engine, &namesakes);
    user->position = namesakes.count ? namesakes.users[namesakes.count - 1]->position + 1 : 1;
    directory->newest = user->serial;
    return user->position <= UK_NAMESAKES_MAX &&
           uk_table_insert(&directory->table, &user->node, hash_of(user->is.name, user->is.engine));
}

typedef struct {
    uk_user_visitor *visit;
    void *context;
} sweep;

static bool sweep_node(uk_node *node, void *context)
{
    const sweep *s = context;
    if (s->visit && !s->visit((uk_user *)node, s->context))
        return false;
    uk_user_free((uk_user *)node);
    return true;
}

void uk_directory_sweep(uk_directory *directory, uk_user_visitor *visit, void *context)
{
    uk_table_sweep(&directory->table, sweep_node, &(sweep){visit, context});
}

void uk_directory_drop(uk_directory *directory, uk_user *user)
{
    uk_table_remove(&directory->table, &user->node);
    uk_user_free(user);
}

void uk_directory_clear(uk_directory *directory)
{
    uk_directory_sweep(directory, NULL, NULL);
}
