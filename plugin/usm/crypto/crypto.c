#include "crypto.h"

#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/rand.h>
#include <stdatomic.h>
#include <unistd.h>

static _Atomic uk_backend active = UK_NATIVE;

bool uk_openssl_is_restricted(void)
{
    ERR_set_mark(); /* the error queue is the host's too */
    bool is_restricted = EVP_default_properties_is_fips_enabled(NULL);
    for (size_t i = 0; i < UK_AUTH_COUNT && !is_restricted; i++) {
        EVP_MD *md = EVP_MD_fetch(NULL, uk_auth_protocols[i].openssl_name, NULL);
        is_restricted = !md;
        EVP_MD_free(md);
    }
    ERR_pop_to_mark();
    return is_restricted;
}

static uk_backend decided(uk_backend backend)
{
    if (backend != UK_BY_OPENSSL_POLICY)
        return backend;
    return uk_openssl_is_restricted() ? UK_OPENSSL : UK_NATIVE;
}

void uk_set_backend(uk_backend backend)
{
    active = decided(backend);
}

uk_backend uk_active_backend(void)
{
    return active;
}

const char *uk_backend_name(uk_backend backend)
{
    return decided(backend) == UK_OPENSSL ? "openssl" : "native";
}

/*
 * The kernel comes first: OpenSSL takes a millisecond to set up its generator, and a broken
 * OpenSSL must not keep us from loading, or the policy would not hold.
 */
bool uk_random(void *out, size_t len)
{
    if (getentropy(out, len) == 0)
        return true;
    ERR_set_mark();
    bool ok = RAND_bytes(out, (int)len) == 1;
    ERR_pop_to_mark();
    return ok;
}

static bool openssl_hash(const uk_auth_protocol *auth, uk_span pattern, size_t total,
                         uint8_t *digest)
{
    /* A short pattern is first repeated to fill a buffer, which saves most of the calls. */
    uint8_t run[1024];
    size_t run_len = 0;
    while (run_len < total && run_len + pattern.len <= sizeof run)
        run_len = (size_t)(uk_span_copy(run + run_len, pattern) - run);
    if (run_len)
        pattern = (uk_span){run, run_len};

    ERR_set_mark();
    EVP_MD *md = EVP_MD_fetch(NULL, auth->openssl_name, NULL);
    EVP_MD_CTX *ctx = EVP_MD_CTX_new();
    bool ok = md && ctx && EVP_DigestInit_ex2(ctx, md, NULL);
    while (ok && total > 0) {
        size_t step = total < pattern.len ? total : pattern.len;
        ok = EVP_DigestUpdate(ctx, pattern.data, step);
        total -= step;
    }
    ok = ok && EVP_DigestFinal_ex(ctx, digest, NULL);
    EVP_MD_CTX_free(ctx);
    EVP_MD_free(md);
    ERR_pop_to_mark();
    hc_wipe(run, run_len);
    return ok;
}

bool uk_hash(const uk_auth_protocol *auth, uk_span data, uint8_t *digest)
{
    if (uk_active_backend() == UK_OPENSSL)
        return openssl_hash(auth, data, data.len, digest);
    return hc_hash(auth->hash, data.data, data.len, digest);
}

bool uk_hash_repeated(const uk_auth_protocol *auth, uk_span pattern, size_t total, uint8_t *digest)
{
    if (uk_active_backend() == UK_OPENSSL)
        return pattern.len > 0 && openssl_hash(auth, pattern, total, digest);
    return hc_hash_repeated(auth->hash, pattern.data, pattern.len, total, digest);
}

bool uk_auth_key_init(uk_auth_key *key, const uk_auth_protocol *protocol, uk_span octets)
{
    *key = (uk_auth_key){0};
    if (octets.len != protocol->key_len)
        return false;
    key->protocol = protocol;
    uk_span_copy(key->octets, octets);
    return hc_key_init(&key->pads, protocol->hash, octets.data, octets.len);
}

void uk_auth_key_wipe(uk_auth_key *key)
{
    EVP_MAC_CTX_free(key->openssl);
    hc_wipe(key, sizeof *key);
}

static EVP_MAC_CTX *openssl_new_mac(const uk_auth_protocol *auth)
{
    const OSSL_PARAM params[] = {
        OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, (char *)auth->openssl_name, 0),
        OSSL_PARAM_END,
    };
    ERR_set_mark();
    EVP_MAC *hmac = EVP_MAC_fetch(NULL, "HMAC", NULL);
    EVP_MAC_CTX *ctx = hmac ? EVP_MAC_CTX_new(hmac) : NULL;
    EVP_MAC_free(hmac);
    if (ctx && !EVP_MAC_CTX_set_params(ctx, params)) {
        EVP_MAC_CTX_free(ctx);
        ctx = NULL;
    }
    ERR_pop_to_mark();
    return ctx;
}

static bool openssl_mac(uk_auth_key *key, uk_span msg, size_t mac_at, uint8_t tag[HC_MAX_DIGEST])
{
    static const uint8_t zeros[HC_MAX_DIGEST];
    size_t mac_len = key->protocol->mac_len;
    if (mac_at > msg.len || mac_len > msg.len - mac_at)
        return false;
    if (!key->openssl)
        key->openssl = openssl_new_mac(key->protocol);

    EVP_MAC_CTX *ctx = key->openssl;
    size_t after = mac_at + mac_len;
    size_t tag_len;
    /*
     * The key is given each time, as providers before 3.0.3 reset nothing without it. The library's
     * version would not tell: a certified FIPS provider is often older than its library.
     */
    return ctx && EVP_MAC_init(ctx, key->octets, key->protocol->key_len, NULL) &&
           EVP_MAC_update(ctx, msg.data, mac_at) && EVP_MAC_update(ctx, zeros, mac_len) &&
           EVP_MAC_update(ctx, msg.data + after, msg.len - after) &&
           EVP_MAC_final(ctx, tag, &tag_len, HC_MAX_DIGEST);
}

bool uk_mac_sign(uk_auth_key *key, uint8_t *msg, size_t len, size_t mac_at)
{
    size_t mac_len = key->protocol->mac_len;
    if (uk_active_backend() == UK_NATIVE)
        return hc_sign_embedded(&key->pads, msg, len, mac_at, mac_len);

    uint8_t tag[HC_MAX_DIGEST];
    bool ok = openssl_mac(key, (uk_span){msg, len}, mac_at, tag);
    if (ok)
        memcpy(msg + mac_at, tag, mac_len);
    hc_wipe(tag, sizeof tag);
    return ok;
}

bool uk_mac_verify(uk_auth_key *key, uk_span msg, size_t mac_at)
{
    size_t mac_len = key->protocol->mac_len;
    if (uk_active_backend() == UK_NATIVE)
        return hc_verify_embedded(&key->pads, msg.data, msg.len, mac_at, mac_len, mac_len);

    uint8_t tag[HC_MAX_DIGEST];
    bool ok = openssl_mac(key, msg, mac_at, tag) && hc_equal(tag, msg.data + mac_at, mac_len);
    hc_wipe(tag, sizeof tag);
    return ok;
}
