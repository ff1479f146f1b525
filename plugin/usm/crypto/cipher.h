/* One of OpenSSL's ciphers, keyed once and then run under many IVs. */
#ifndef UK_CIPHER_H
#define UK_CIPHER_H

#include "usm/base/span.h"

typedef struct uk_cipher uk_cipher;

/* `key` holds at least the cipher's key. NULL if OpenSSL rules the cipher out, or without memory.
 */
uk_cipher *uk_cipher_new(const char *name, const uint8_t *key, bool encrypt);

/* `iv` holds the cipher's IV. There is no padding; `out` takes in.len octets, and may be `in`. */
bool uk_cipher_run(uk_cipher *cipher, const uint8_t *iv, uk_span in, uint8_t *out);

/* Wipes the key schedule. NULL is ignored. */
void uk_cipher_free(uk_cipher *cipher);

#endif
