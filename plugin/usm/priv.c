#include "priv.h"

#include "usm/crypto/legacy.h"

#include <arpa/inet.h>
#include <openssl/evp.h>

enum { DECRYPT, ENCRYPT };
enum { DES_KEY_LEN = 8, PRE_IV_LEN = 8, IV_MAX = 16 };

static void drop_ciphers(uk_priv_key *key)
{
    uk_cipher_free(key->ciphers[DECRYPT]);
    uk_cipher_free(key->ciphers[ENCRYPT]);
    key->ciphers[DECRYPT] = key->ciphers[ENCRYPT] = NULL;
}

void uk_priv_key_wipe(uk_priv_key *key)
{
    drop_ciphers(key);
    hc_wipe(key, sizeof *key);
}

size_t uk_padded_len(const uk_priv_protocol *protocol, size_t len)
{
    return (len + protocol->block_len - 1) & ~(protocol->block_len - 1);
}

static bool is_cbc(const uk_priv_protocol *protocol)
{
    return protocol->block_len > 1;
}

static bool is_des(const uk_priv_protocol *protocol)
{
    return is_cbc(protocol) && protocol->key_len == DES_KEY_LEN + PRE_IV_LEN;
}

static uk_cipher *keyed_cipher(const uk_priv_key *key, int direction)
{
    const uk_priv_protocol *protocol = key->protocol;
    size_t len = protocol->key_len - (is_cbc(protocol) ? PRE_IV_LEN : 0);
    /* Single DES would otherwise slip past a FIPS policy as triple DES, or in our own context. */
    if (is_des(protocol) && EVP_default_properties_is_fips_enabled(NULL))
        return NULL;
    if (key->legacy)
        return uk_cipher_new(key->legacy, UK_SINGLE_DES, key->octets, direction == ENCRYPT);

    uint8_t octets[UK_PRIV_KEY_MAX]; /* the key, repeated: DES's one becomes three */
    for (size_t at = 0; at + len <= sizeof octets; at += len)
        memcpy(octets + at, key->octets, len);

    uk_cipher *cipher = uk_cipher_new(NULL, protocol->openssl_name, octets, direction == ENCRYPT);
    hc_wipe(octets, sizeof octets);
    return cipher;
}

static uk_cipher *cipher_for(uk_priv_key *key, int direction)
{
    if (is_des(key->protocol) && key->legacy != uk_legacy_library()) {
        drop_ciphers(key);
        key->legacy = uk_legacy_library();
    }
    if (!key->ciphers[direction])
        key->ciphers[direction] = keyed_cipher(key, direction);
    return key->ciphers[direction];
}

static void make_iv(const uk_priv_key *key, uk_time time, const uint8_t *salt, uint8_t iv[IV_MAX])
{
    if (is_cbc(key->protocol)) { /* RFC 3414 section 8.1.1.1 */
        const uint8_t *pre_iv = key->octets + key->protocol->key_len - PRE_IV_LEN;
        for (size_t i = 0; i < PRE_IV_LEN; i++)
            iv[i] = pre_iv[i] ^ salt[i];
    } else { /* RFC 3826 section 3.1.2.1 */
        const uint32_t clock[] = {htonl(time.boots), htonl(time.time)};
        memcpy(iv, clock, sizeof clock);
        memcpy(iv + sizeof clock, salt, UK_SALT_LEN);
    }
}

static bool run_cipher(uk_priv_key *key, int direction, uk_time time, const uint8_t *salt,
                       uk_span in, uint8_t *out)
{
    if (in.len > INT32_MAX || in.len != uk_padded_len(key->protocol, in.len))
        return false;
    uk_cipher *cipher = cipher_for(key, direction);

    uint8_t iv[IV_MAX];
    make_iv(key, time, salt, iv);
    bool ok = cipher && uk_cipher_run(cipher, iv, in, out);
    hc_wipe(iv, sizeof iv);
    /* Only success counts, so a host whose OpenSSL refuses triple DES gets no DES by our route. */
    if (ok && is_des(key->protocol) && !key->legacy)
        uk_legacy_missed(in.len);
    return ok;
}

bool uk_encrypt(uk_priv_key *key, uk_time time, const uint8_t salt[UK_SALT_LEN], uk_span in,
                uint8_t *out)
{
    return run_cipher(key, ENCRYPT, time, salt, in, out);
}

bool uk_decrypt(uk_priv_key *key, uk_time time, const uint8_t salt[UK_SALT_LEN], uk_span in,
                uint8_t *out)
{
    return run_cipher(key, DECRYPT, time, salt, in, out);
}
