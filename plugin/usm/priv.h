/* The privacy module: encryptData and decryptData of RFC 3414 section 8.3 and RFC 3826. */
#ifndef UK_PRIV_H
#define UK_PRIV_H

#include "usm/crypto/cipher.h"
#include "message.h"
#include "usm/crypto/protocols.h"
#include "usm/crypto/salt.h"

/* A localized privacy key with its key schedules. Starts zeroed; one thread at a time. */
typedef struct {
    const uk_priv_protocol *protocol;
    uk_cipher *ciphers[2]; /* to decrypt and to encrypt, each made at first use */
    uint8_t octets[UK_PRIV_KEY_MAX];
} uk_priv_key;

void uk_priv_key_wipe(uk_priv_key *key);

/* `len` rounded up to whole blocks. */
size_t uk_padded_len(const uk_priv_protocol *protocol, size_t len);

/*
 * `time` is the message's own boots and time. The input is whole blocks, and
 * `out` takes as many octets; it may be the input itself.
 */
bool uk_encrypt(uk_priv_key *key, uk_time time, const uint8_t salt[UK_SALT_LEN], uk_span in,
                uint8_t *out);
bool uk_decrypt(uk_priv_key *key, uk_time time, const uint8_t salt[UK_SALT_LEN], uk_span in,
                uint8_t *out);

#endif
