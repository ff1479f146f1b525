/* Hashes and MACs, from hmac_core or from OpenSSL. Both back ends give the same octets. */
#ifndef UK_CRYPTO_H
#define UK_CRYPTO_H

#include "protocols.h"

#include <openssl/types.h>

typedef enum {
    UK_NATIVE,
    UK_OPENSSL,
    /* OpenSSL where that is restricted, as hmac_core lies outside its rules. Else native. */
    UK_BY_OPENSSL_POLICY,
} uk_backend;

/*
 * Whether OpenSSL is in FIPS mode, or refuses any of USM's hashes: so it does when only its FIPS
 * provider is active, or when its default properties shut out the default provider.
 */
bool uk_openssl_is_restricted(void);

/*
 * The back end is UK_NATIVE until one is set. Keys made under one work under the other. OpenSSL is
 * asked at once, as after a chroot it would no longer find its configuration.
 */
void uk_set_backend(uk_backend backend);

/* These two tell what UK_BY_OPENSSL_POLICY comes to. */
uk_backend uk_active_backend(void);
const char *uk_backend_name(uk_backend backend);

/* From the kernel, or else from OpenSSL. At most 256 octets. */
bool uk_random(void *out, size_t len);

/* These write auth->key_len octets. They fail only where OpenSSL does, as on MD5 under FIPS. */
bool uk_hash(const uk_auth_protocol *auth, uk_span data, uint8_t *digest);
bool uk_hash_repeated(const uk_auth_protocol *auth, uk_span pattern, size_t total, uint8_t *digest);

/* A localized authentication key. One thread at a time may use it. */
typedef struct {
    const uk_auth_protocol *protocol;
    hc_key pads;
    EVP_MAC_CTX *openssl; /* made at first use */
    uint8_t octets[UK_KEY_MAX];
} uk_auth_key;

/* Refuses a key that has not exactly the protocol's length. */
bool uk_auth_key_init(uk_auth_key *key, const uk_auth_protocol *protocol, uk_span octets);
void uk_auth_key_wipe(uk_auth_key *key);

/* The MAC field is the protocol's mac_len octets at `mac_at`, and is hashed as zeros. */
bool uk_mac_sign(uk_auth_key *key, uint8_t *msg, size_t len, size_t mac_at);
bool uk_mac_verify(uk_auth_key *key, uk_span msg, size_t mac_at);

#endif
