#include "way.h"

#include "credentials/store.h"
#include "usm/crypto/usable.h"

#include <stdlib.h>

/*
 * The likeliest first. SHA-384 is last because it leaves the fewest ciphers to tell apart, which
 * keeps every pair within the default of 12 failures.
 */
static const char *const auth_order[UK_AUTH_COUNT] = {"SHA",     "SHA-256", "MD5",
                                                      "SHA-512", "SHA-224", "SHA-384"};
static const char *const priv_order[UK_PRIV_COUNT] = {"AES",     "AES-256",   "AES-256-C", "DES",
                                                      "AES-192", "AES-192-C", "3DES"};

bool fl_same_secret(uk_key_view a, uk_key_view b)
{
    return a.kind == b.kind && a.octets.len == b.octets.len &&
           hc_equal(a.octets.data, b.octets.data, a.octets.len);
}

uk_user_view fl_way_view(const fl_way *way)
{
    const uk_user_view *given = &way->user->is;
    uk_user_view view = *given;
    view.auth = way->auth;
    view.priv = way->priv;
    view.auth_key = way->auth_is_swapped ? given->priv_key : given->auth_key;
    view.priv_key = way->priv_is_swapped ? given->auth_key : given->priv_key;
    return view;
}

uk_user *fl_way_user(const fl_way *way, uk_key_cache *cache)
{
    uk_user_line line;
    cred_to_line(&(cred_user){.is = fl_way_view(way)}, &line);
    uk_user *user = uk_user_from_line(&line, cache);
    hc_wipe(&line, sizeof line);
    return user;
}

uk_level fl_way_level(const fl_way *way)
{
    return way->priv ? UK_AUTH_PRIV : way->auth ? UK_AUTH : UK_NO_AUTH;
}

bool fl_way_agrees(const fl_way *way)
{
    const fl_user *user = way->user;
    return !way->auth_is_swapped && !way->priv_is_swapped &&
           (user->auth_left_out || way->auth == user->is.auth) &&
           (user->priv_left_out || way->priv == user->is.priv);
}

bool fl_way_is_given(const fl_way *way)
{
    return fl_way_agrees(way) && !(way->auth && way->user->auth_left_out) &&
           !(way->priv && way->user->priv_left_out);
}

bool fl_same_name(const fl_way *a, const fl_way *b)
{
    return a->user == b->user || uk_span_equal(a->user->is.name, b->user->is.name);
}

bool fl_same_auth(const fl_way *a, const fl_way *b)
{
    return a->auth == b->auth && fl_same_name(a, b) &&
           (!a->auth || fl_same_secret(fl_way_view(a).auth_key, fl_way_view(b).auth_key));
}

/* A key, unlike a passphrase, belongs to the hash that has its length. */
static bool suits(const fl_way *way)
{
    const uk_user_view is = fl_way_view(way);
    if (!is.auth || fl_way_is_given(way))
        return true;
    if (is.auth_key.kind != UK_PASSPHRASE && is.auth_key.octets.len != is.auth->key_len)
        return false;
    if (!is.priv || is.priv_key.kind == UK_PASSPHRASE)
        return true;
    return is.priv_key.kind == UK_MASTER_KEY
               ? is.priv_key.octets.len >= is.auth->key_len
               : uk_priv_key_suffices(is.priv, is.priv_key.octets.len);
}

static bool differ_in_extension_alone(const uk_priv_protocol *a, const uk_priv_protocol *b)
{
    return a->key_len == b->key_len && strcmp(a->openssl_name, b->openssl_name) == 0;
}

/* Where a key needs no extending, the two extensions are one cipher. */
static bool repeats(const fl_way *way, const fl_way *earlier)
{
    if (!way->auth || !way->priv || !earlier->priv)
        return way->priv == earlier->priv;
    const uk_key_view key = fl_way_view(way).priv_key;
    size_t len = key.kind == UK_LOCALIZED_KEY ? key.octets.len : way->auth->key_len;
    return earlier->priv_is_swapped == way->priv_is_swapped &&
           (way->priv == earlier->priv ||
            (len >= way->priv->key_len && differ_in_extension_alone(way->priv, earlier->priv)));
}

/* Each protocol is tried once a run. */
static const uk_protocol_id *unusable(const fl_way *way)
{
    static bool is_tried;
    static bool has_auth[UK_AUTH_COUNT];
    static bool has_priv[UK_PRIV_COUNT];
    for (size_t i = 0; i < UK_AUTH_COUNT && !is_tried; i++)
        has_auth[i] = uk_auth_is_usable(&uk_auth_protocols[i]);
    for (size_t i = 0; i < UK_PRIV_COUNT && !is_tried; i++)
        has_priv[i] = uk_priv_is_usable(&uk_priv_protocols[i]);
    is_tried = true;
    if (way->auth && !has_auth[way->auth - uk_auth_protocols])
        return &way->auth->id;
    return way->priv && !has_priv[way->priv - uk_priv_protocols] ? &way->priv->id : NULL;
}

static bool is_banned(fl_ways *ways, const fl_way *way, const uk_policy *policy)
{
    fl_ban ban = {uk_policy_forbids(policy, way->auth, way->priv, fl_way_level(way)),
                  "usmkitForbid forbids"};
    if (!ban.protocol)
        ban = (fl_ban){unusable(way), "OpenSSL on this host does not allow"};
    if (!ban.protocol)
        return false;
    bool is_auth = ban.protocol == &way->auth->id;
    bool is_left_out = is_auth ? way->user->auth_left_out : way->user->priv_left_out;
    fl_ban *first = is_auth ? &ways->auth_ban : &ways->priv_ban;
    *first = first->protocol ? *first : ban;
    if (fl_way_agrees(way) && !is_left_out)
        ways->ban_as_given = ban;
    return true;
}

/* `first` is the first way with this authentication key. */
static void add(fl_ways *ways, size_t first, const fl_way *way, const uk_policy *policy)
{
    if (!suits(way) || is_banned(ways, way, policy))
        return;
    for (size_t i = first; i < ways->count; i++)
        if (repeats(way, &ways->all[i]))
            return;
    if (ways->count % 64 == 0)
        ways->all = cli_need(realloc(ways->all, (ways->count + 64) * sizeof *way));
    ways->all[ways->count++] = *way;
}

static bool has_two_secrets(const fl_user *user)
{
    return user->is.priv && !fl_same_secret(user->is.auth_key, user->is.priv_key);
}

/* The given cipher, then the same with the other key extension, then the rest. */
static size_t order_ciphers(const fl_user *user, const uk_priv_protocol **order)
{
    const uk_priv_protocol *given = user->priv_left_out ? NULL : user->is.priv;
    size_t count = 0;
    if (given)
        order[count++] = given;
    for (int is_rest = 0; is_rest < 2; is_rest++) {
        for (size_t i = 0; i < UK_PRIV_COUNT; i++) {
            const uk_priv_protocol *priv = uk_priv_by_name(priv_order[i], UK_WHOLE_NAME);
            bool is_kin = given && differ_in_extension_alone(priv, given);
            if (priv != given && is_kin != is_rest)
                order[count++] = priv;
        }
    }
    return count;
}

/* Privacy takes the secret that authentication leaves, or else the same, as in createUser. */
static void add_ciphers(fl_ways *ways, fl_way way, const uk_policy *policy)
{
    const uk_priv_protocol *order[UK_PRIV_COUNT];
    size_t first = ways->count;
    if (!way.user->is.priv) {
        add(ways, first, &way, policy);
        return;
    }
    size_t count = order_ciphers(way.user, order);
    for (size_t round = 0; round < (has_two_secrets(way.user) ? 2 : 1); round++) {
        for (size_t i = 0; i < count; i++) {
            way.priv = order[i];
            way.priv_is_swapped = way.auth_is_swapped != (round == 1);
            way.priv_rank = (uint8_t)(round * UK_PRIV_COUNT + i);
            add(ways, first, &way, policy);
        }
    }
}

static void add_auth(fl_ways *ways, const fl_user *user, const uk_auth_protocol *auth,
                     unsigned rank, unsigned swapped_rank, const uk_policy *policy)
{
    fl_way way = {.user = user, .auth = auth, .auth_rank = (uint8_t)rank};
    add_ciphers(ways, way, policy);
    way.auth_is_swapped = true;
    way.auth_rank = (uint8_t)swapped_rank;
    if (has_two_secrets(user))
        add_ciphers(ways, way, policy);
}

void fl_ways_add(fl_ways *ways, const fl_user *user, bool may_vary, const uk_policy *policy)
{
    const uk_auth_protocol *given = user->auth_left_out ? NULL : user->is.auth;
    if (!may_vary || !user->is.auth) {
        const fl_way way = {.user = user, .auth = user->is.auth, .priv = user->is.priv};
        add(ways, ways->count, &way, policy);
        return;
    }
    if (given)
        add_auth(ways, user, given, 0, 1, policy);
    for (unsigned i = 0; i < UK_AUTH_COUNT; i++) {
        const uk_auth_protocol *auth = uk_auth_by_name(auth_order[i], UK_WHOLE_NAME);
        if (auth != given)
            add_auth(ways, user, auth, 2 + i, 2 + UK_AUTH_COUNT + i, policy);
    }
}

void fl_ways_clear(fl_ways *ways)
{
    free(ways->all);
    *ways = (fl_ways){0};
}
