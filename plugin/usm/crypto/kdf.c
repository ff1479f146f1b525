#include "kdf.h"

#include "crypto.h"
#include "usm/message.h"

#include <stdlib.h>

enum { EXPANDED_LEN = 1048576, CACHE_MAX = 4096, SHORTEST_DIGEST = 16 };

typedef struct {
    uk_node node;
    const uk_auth_protocol *auth;
    uint8_t fingerprint[UK_FINGERPRINT_LEN];
    uint8_t master[UK_KEY_MAX];
} cached_key;

static bool wipe_cached(uk_node *node, void *unused)
{
    (void)unused;
    hc_wipe(node, sizeof(cached_key));
    free(node);
    return true;
}

void uk_key_cache_wipe(uk_key_cache *cache)
{
    uk_table_sweep(&cache->table, wipe_cached, NULL);
}

static const cached_key *find_cached(const uk_key_cache *cache, const cached_key *wanted)
{
    for (uk_node *n = uk_table_first(&cache->table, wanted->node.hash); n; n = uk_table_next(n)) {
        const cached_key *entry = (const cached_key *)n;
        if (entry->auth == wanted->auth &&
            hc_equal(entry->fingerprint, wanted->fingerprint, UK_FINGERPRINT_LEN))
            return entry;
    }
    return NULL;
}

/* Failing to remember only costs time. */
static void remember(uk_key_cache *cache, const cached_key *key)
{
    if (cache->table.count >= CACHE_MAX)
        uk_key_cache_wipe(cache);
    cached_key *entry = malloc(sizeof *entry);
    if (!entry)
        return;
    *entry = *key;
    if (!uk_table_insert(&cache->table, &entry->node, key->node.hash))
        wipe_cached(&entry->node, NULL);
}

bool uk_passphrase_to_key(const uk_auth_protocol *auth, uk_span passphrase, uk_key_cache *cache,
                          uint8_t *master)
{
    if (!cache)
        return uk_hash_repeated(auth, passphrase, EXPANDED_LEN, master);

    cached_key key = {.auth = auth};
    uk_fingerprint(passphrase, key.fingerprint);
    memcpy(&key.node.hash, key.fingerprint, sizeof key.node.hash);
    const cached_key *known = find_cached(cache, &key);
    bool ok = known || uk_hash_repeated(auth, passphrase, EXPANDED_LEN, key.master);
    if (ok)
        memcpy(master, known ? known->master : key.master, auth->key_len);
    if (ok && !known)
        remember(cache, &key);
    hc_wipe(&key, sizeof key);
    return ok;
}

bool uk_localize_key(const uk_auth_protocol *auth, const uint8_t *master, uk_span engine,
                     uint8_t *localized)
{
    uint8_t text[2 * UK_KEY_MAX + UK_ENGINE_MAX];
    if (engine.len > UK_ENGINE_MAX)
        return false;
    uk_span key = {master, auth->key_len};
    uint8_t *end = uk_span_copy(uk_span_copy(uk_span_copy(text, key), engine), key);
    bool ok = uk_hash(auth, (uk_span){text, (size_t)(end - text)}, localized);
    hc_wipe(text, sizeof text);
    return ok;
}

bool uk_priv_key_suffices(const uk_priv_protocol *priv, size_t localized_len)
{
    return localized_len >= (priv->extension == UK_EXTEND_NEVER ? priv->key_len : SHORTEST_DIGEST);
}

bool uk_fit_priv_key(const uk_auth_protocol *auth, const uk_priv_protocol *priv, uk_span engine,
                     uk_span localized, uint8_t *key)
{
    if (!uk_priv_key_suffices(priv, localized.len))
        return false;
    if (localized.len >= priv->key_len) {
        memcpy(key, localized.data, priv->key_len);
        return true;
    }

    /* Both drafts repeat their step until the key is long enough. One digest always is. */
    _Static_assert(2 * SHORTEST_DIGEST >= UK_PRIV_KEY_MAX, "one extension step must suffice");
    uint8_t more[UK_KEY_MAX];
    bool ok = priv->extension == UK_EXTEND_BLUMENTHAL
                  ? uk_hash(auth, localized, more)
                  : uk_passphrase_to_key(auth, localized, NULL, more) &&
                        uk_localize_key(auth, more, engine, more);
    if (ok)
        memcpy(uk_span_copy(key, localized), more, priv->key_len - localized.len);
    hc_wipe(more, sizeof more);
    return ok;
}
