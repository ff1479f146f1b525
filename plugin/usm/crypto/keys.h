/*
 * One user's keys at one engine. This is RFC 3414's cachedSecurityData: a request
 * holds a reference until it is answered, so the reply uses the keys that the
 * request did, whatever has become of the user.
 */
#ifndef UK_KEYS_H
#define UK_KEYS_H

#include "crypto.h"
#include "usm/priv.h"

#include <stdatomic.h>

typedef struct {
    atomic_uint references;
    size_t engine_len;
    size_t name_len;
    uint8_t engine[UK_ENGINE_MAX];
    uint8_t name[UK_NAME_MAX];
    /* A key that is absent has no protocol. */
    uk_auth_key auth;
    uk_priv_key priv;
} uk_keys;

/* With one reference and no keys yet. NULL without memory, or if a span is too long. */
uk_keys *uk_keys_new(uk_span engine, uk_span name);

/* Any thread may hold and release. The last release wipes; NULL is ignored. */
uk_keys *uk_keys_hold(uk_keys *keys);
void uk_keys_release(uk_keys *keys);

static inline uk_span uk_keys_engine(const uk_keys *keys)
{
    return (uk_span){keys->engine, keys->engine_len};
}

static inline uk_span uk_keys_name(const uk_keys *keys)
{
    return (uk_span){keys->name, keys->name_len};
}

#endif
