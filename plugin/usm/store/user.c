#include "user.h"

#include <stdlib.h>

static void store(uint8_t **storage, uk_span *field)
{
    uint8_t *copy = *storage;
    *storage = uk_span_copy(copy, *field);
    field->data = copy;
}

static bool is_blank(const uk_auth_protocol *auth, uk_key_view key, uk_span engine)
{
    static const uint8_t zeros[UK_KEY_MAX];
    uint8_t localized[UK_KEY_MAX];
    size_t len = key.octets.len < auth->key_len ? key.octets.len : auth->key_len;
    return hc_equal(key.octets.data, zeros, len) ||
           (key.kind == UK_LOCALIZED_KEY && uk_localize_key(auth, zeros, engine, localized) &&
            hc_equal(key.octets.data, localized, len));
}

static void vet_keys(uk_user *user, uk_span engine)
{
    const uk_user_view *is = &user->is;
    user->auth_is_blank = is->auth && is_blank(is->auth, is->auth_key, engine);
    /* Net-SNMP may have extended a localized privacy key, so only its start counts. */
    enum { SHORTEST_PRIV_KEY = 16 };
    uk_key_view priv_key = is->priv_key;
    if (priv_key.kind == UK_LOCALIZED_KEY && priv_key.octets.len > SHORTEST_PRIV_KEY)
        priv_key.octets.len = SHORTEST_PRIV_KEY;
    user->priv_is_blank = is->auth && is_blank(is->auth, priv_key, engine);
}

void uk_user_meet(uk_user *user, uk_span engine)
{
    const uk_user_view *is = &user->is;
    if (is->engine.len == 0 &&
        (is->auth_key.kind == UK_LOCALIZED_KEY || is->priv_key.kind == UK_LOCALIZED_KEY))
        vet_keys(user, engine);
}

uk_user *uk_user_new(const uk_user_view *view)
{
    static _Atomic uint64_t last_serial;
    if (view->name.len > UK_NAME_MAX || view->engine.len > UK_ENGINE_MAX ||
        view->auth_key.octets.len > UK_KEY_MAX || view->priv_key.octets.len > UK_KEY_MAX)
        return NULL;
    uk_user *user = calloc(1, sizeof *user);
    if (!user)
        return NULL;

    uint8_t *storage = user->storage;
    user->serial = ++last_serial;
    user->is = *view;
    store(&storage, &user->is.name);
    store(&storage, &user->is.engine);
    store(&storage, &user->is.auth_key.octets);
    store(&storage, &user->is.priv_key.octets);
    vet_keys(user, user->is.engine);
    return user;
}

static uk_key_view view_of(const uk_secret *secret)
{
    return (uk_key_view){secret->kind, {secret->octets, secret->len}};
}

uk_user *uk_user_from_line(const uk_user_line *line, uk_key_cache *cache)
{
    uk_user *user = NULL;
    uk_user_line derived = *line;
    if (uk_user_line_derive(&derived, cache)) {
        user = uk_user_new(&(uk_user_view){
            .name = uk_span_of_text(line->name),
            .engine = {line->engine, line->engine_len},
            .auth = line->auth,
            .priv = line->priv,
            .auth_key = view_of(&derived.auth_secret),
            .priv_key = view_of(&derived.priv_secret),
        });
    }
    hc_wipe(&derived, sizeof derived);
    return user;
}

void uk_user_free(uk_user *user)
{
    if (!user)
        return;
    uk_keys_release(user->recent);
    hc_wipe(user, sizeof *user);
    free(user);
}

static bool same_key(uk_key_view a, uk_key_view b)
{
    return a.kind == b.kind && a.octets.len == b.octets.len &&
           hc_equal(a.octets.data, b.octets.data, a.octets.len);
}

bool uk_user_has_keys(const uk_user *user, const uk_user_view *view)
{
    return user->is.auth == view->auth && user->is.priv == view->priv &&
           same_key(user->is.auth_key, view->auth_key) &&
           same_key(user->is.priv_key, view->priv_key);
}

bool uk_user_supports(const uk_user *user, uk_level level)
{
    return (level < UK_AUTH || user->is.auth) && (level < UK_AUTH_PRIV || user->is.priv);
}

static bool is_master(const uk_user_view *is, uk_key_view key)
{
    return key.kind == UK_MASTER_KEY && key.octets.len >= is->auth->key_len;
}

bool uk_user_is_usable(const uk_user *user, uk_level level)
{
    const uk_user_view *is = &user->is;
    if (!uk_user_supports(user, level) || (level >= UK_AUTH && user->auth_is_blank) ||
        (level == UK_AUTH_PRIV && user->priv_is_blank))
        return false;
    if (level >= UK_AUTH && !is_master(is, is->auth_key) &&
        !(is->auth_key.kind == UK_LOCALIZED_KEY && is->auth_key.octets.len == is->auth->key_len))
        return false;
    return level < UK_AUTH_PRIV || is_master(is, is->priv_key) ||
           (is->priv_key.kind == UK_LOCALIZED_KEY &&
            uk_priv_key_suffices(is->priv, is->priv_key.octets.len));
}

/* The key's localized form, made in `scratch` if need be. Empty on failure. */
static uk_span localized(const uk_user *user, uk_key_view key, uk_span engine, uint8_t *scratch)
{
    if (key.kind == UK_LOCALIZED_KEY)
        return key.octets;
    bool ok = uk_localize_key(user->is.auth, key.octets.data, engine, scratch);
    return (uk_span){scratch, ok ? user->is.auth->key_len : 0};
}

uk_keys *uk_user_localize(uk_user *user, uk_span engine)
{
    if (user->recent && uk_span_equal(uk_keys_engine(user->recent), engine))
        return uk_keys_hold(user->recent);

    uk_keys *keys = uk_keys_new(engine, user->is.name);
    if (!keys || !uk_user_is_usable(user, UK_AUTH))
        return keys;
    uint8_t scratch[UK_KEY_MAX];
    uk_span key = localized(user, user->is.auth_key, engine, scratch);
    if (!uk_auth_key_init(&keys->auth, user->is.auth, key)) {
        uk_keys_release(keys);
        keys = NULL;
    }
    hc_wipe(scratch, sizeof scratch);
    return keys;
}

bool uk_user_add_priv_key(const uk_user *user, uk_keys *keys)
{
    if (keys->priv.protocol)
        return true;
    if (!uk_user_is_usable(user, UK_AUTH_PRIV))
        return false;

    uint8_t scratch[UK_KEY_MAX];
    uk_span engine = uk_keys_engine(keys);
    uk_span key = localized(user, user->is.priv_key, engine, scratch);
    if (uk_fit_priv_key(user->is.auth, user->is.priv, engine, key, keys->priv.octets))
        keys->priv.protocol = user->is.priv;
    hc_wipe(scratch, sizeof scratch);
    return keys->priv.protocol != NULL;
}

void uk_user_remember(uk_user *user, uk_keys *keys)
{
    if (user->recent == keys)
        return;
    uk_keys_release(user->recent);
    user->recent = uk_keys_hold(keys);
}

uk_keys *uk_user_keys(uk_user *user, uk_span engine, uk_level level)
{
    uk_keys *keys = uk_user_is_usable(user, level) ? uk_user_localize(user, engine) : NULL;
    if (!keys || (level == UK_AUTH_PRIV && !uk_user_add_priv_key(user, keys))) {
        uk_keys_release(keys);
        return NULL;
    }
    uk_user_remember(user, keys);
    return keys;
}

static uint8_t *append(uint8_t *out, uk_span field)
{
    *out = (uint8_t)field.len;
    return uk_span_copy(out + 1, field);
}

uint64_t uk_user_tag(const uk_user *user, uk_span engine, uk_level level)
{
    const uk_user_view *is = &user->is;
    uint8_t fields[6 + sizeof user->storage];
    uint8_t *end = append(append(append(fields, engine), is->name), is->auth_key.octets);
    *end++ = (uint8_t)(is->auth - uk_auth_protocols);
    if (level == UK_AUTH_PRIV) {
        end = append(end, is->priv_key.octets);
        *end++ = is->priv ? (uint8_t)(is->priv - uk_priv_protocols) : UK_PRIV_COUNT;
    }
    uint64_t tag = uk_table_hash((uk_span){fields, (size_t)(end - fields)});
    hc_wipe(fields, sizeof fields);
    return tag;
}
