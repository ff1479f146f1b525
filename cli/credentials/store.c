#include "store.h"

#include <ctype.h>
#include <stdlib.h>

typedef struct {
    cli_entry entry;
    cred_user *first;
} chain;

uk_span cred_key(uk_span name, uk_span engine, uint8_t key[CRED_KEY_SIZE])
{
    key[0] = (uint8_t)name.len;
    return (uk_span){key, (size_t)(uk_span_copy(uk_span_copy(key + 1, name), engine) - key)};
}

static uk_span folded(uk_span name, uint8_t key[CRED_KEY_SIZE])
{
    for (size_t i = 0; i < name.len; i++)
        key[i] = (uint8_t)tolower(name.data[i]);
    return (uk_span){key, name.len};
}

static chain *chain_for(cli_map *map, uk_span key)
{
    chain *found = cli_map_find(map, key);
    return found ? found : cli_map_add(map, key, sizeof *found);
}

static size_t size_of(const uk_user_view *is)
{
    return sizeof(cred_user) + is->name.len + is->engine.len + is->auth_key.octets.len +
           is->priv_key.octets.len;
}

static cred_user *copy_of(const uk_user_view *view)
{
    cred_user *user = cli_zeroed(size_of(view));
    uk_user_view *is = &user->is;
    uk_span *fields[] = {&is->name, &is->engine, &is->auth_key.octets, &is->priv_key.octets};
    uint8_t *at = user->storage;
    *is = *view;
    for (size_t i = 0; i < UK_COUNT(fields); i++) {
        uk_span_copy(at, *fields[i]);
        fields[i]->data = at;
        at += fields[i]->len;
    }
    return user;
}

static uk_key_view view_of(const uk_secret *secret)
{
    return (uk_key_view){secret->kind, {secret->octets, secret->len}};
}

const char *cred_add(cred_store *store, const uk_user_line *line)
{
    const uk_user_view view = {
        uk_span_of_text(line->name), {line->engine, line->engine_len}, line->auth, line->priv,
        view_of(&line->auth_secret), view_of(&line->priv_secret),
    };
    uint8_t key[CRED_KEY_SIZE];
    if (store->count == CRED_USERS_MAX)
        return "there are more than 1,000,000 users";

    cred_user **link = &chain_for(&store->by_engine, cred_key(view.name, view.engine, key))->first;
    size_t namesakes = 0;
    for (; *link; link = &(*link)->next, namesakes++)
        if (uk_user_has_keys(&(uk_user){.is = (*link)->is}, &view))
            return NULL;
    if (namesakes == UK_NAMESAKES_MAX)
        return "more than 8 users have this name and engine ID; give each its own engine ID";
    *link = copy_of(&view);
    store->count++;
    *(store->last ? &store->last->later : &store->first) = *link;
    store->last = *link;

    chain *similar = chain_for(&store->by_name, folded(view.name, key));
    if (!similar->first)
        similar->first = *link;
    return NULL;
}

cred_user *cred_find(cred_store *store, uk_span name, uk_span engine)
{
    uint8_t key[CRED_KEY_SIZE];
    const chain *found = cli_map_find(&store->by_engine, cred_key(name, engine, key));
    return found ? found->first : NULL;
}

cred_user *cred_find_similar(cred_store *store, uk_span name)
{
    uint8_t key[CRED_KEY_SIZE];
    const chain *found = cli_map_find(&store->by_name, folded(name, key));
    return found ? found->first : NULL;
}

void cred_to_line(const cred_user *user, uk_user_line *line)
{
    const uk_user_view *is = &user->is;
    *line = (uk_user_line){.engine_len = is->engine.len, .auth = is->auth, .priv = is->priv};
    uk_span_copy((uint8_t *)line->name, is->name);
    uk_span_copy(line->engine, is->engine);
    uk_secret_set(&line->auth_secret, is->auth_key.kind, is->auth_key.octets);
    uk_secret_set(&line->priv_secret, is->priv_key.kind, is->priv_key.octets);
}

void cred_clear(cred_store *store)
{
    for (cred_user *user = store->first, *later; user; user = later) {
        later = user->later;
        hc_wipe(user, size_of(&user->is));
        free(user);
    }
    store->first = store->last = NULL;
    cli_map_clear(&store->by_engine);
    cli_map_clear(&store->by_name);
    store->count = 0;
}
