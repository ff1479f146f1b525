#include "keys.h"

#include <stdlib.h>

uk_keys *uk_keys_new(uk_span engine, uk_span name)
{
    if (engine.len > UK_ENGINE_MAX || name.len > UK_NAME_MAX)
        return NULL;
    uk_keys *keys = calloc(1, sizeof *keys);
    if (!keys)
        return NULL;
    atomic_init(&keys->references, 1);
    keys->engine_len = engine.len;
    keys->name_len = name.len;
    uk_span_copy(keys->engine, engine);
    uk_span_copy(keys->name, name);
    return keys;
}

uk_keys *uk_keys_hold(uk_keys *keys)
{
    atomic_fetch_add(&keys->references, 1);
    return keys;
}

void uk_keys_release(uk_keys *keys)
{
    if (!keys || atomic_fetch_sub(&keys->references, 1) > 1)
        return;
    uk_auth_key_wipe(&keys->auth);
    uk_priv_key_wipe(&keys->priv);
    free(keys);
}
