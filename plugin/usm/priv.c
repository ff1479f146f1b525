#include "priv.h"

#include <arpa/inet.h>

enum { DECRYPT, ENCRYPT };
enum { PRE_IV_LEN = 8, IV_MAX = 16 };

void uk_priv_key_wipe(uk_priv_key *key)
{
    uk_cipher_free(key->ciphers[DECRYPT]);
    uk_cipher_free(key->ciphers[ENCRYPT]);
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

static uk_cipher *cipher_for(uk_priv_key *key, int direction)
{
    if (!key->ciphers[direction])
        key->ciphers[direction] =
            uk_cipher_new(key->protocol->openssl_name, key->octets, direction == ENCRYPT);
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
