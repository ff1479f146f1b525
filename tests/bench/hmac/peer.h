/* The libraries that hmac_core is compared with. Each holds one key at a time. */
#ifndef BENCH_PEER_H
#define BENCH_PEER_H

#include "hmac_core.h"

typedef struct {
    const char *name;
    /* Does all the work that the library can do ahead of the messages. */
    bool (*set_key)(hc_alg alg, const uint8_t *secret, size_t len);
    /* `tag` may lie inside `msg`. */
    void (*mac)(const uint8_t *msg, size_t len, uint8_t *tag, size_t tag_len);
    /* Optional: the library's own way to verify, in place of `mac` and a comparison. */
    bool (*check)(const uint8_t *msg, size_t len, const uint8_t *tag, size_t tag_len);
    /* Optional: a plain hash with the key's algorithm, as a candidate for the floor. */
    void (*hash)(const uint8_t *data, size_t len, uint8_t *digest);
} peer;

extern const peer peer_netsnmp, peer_openssl_evp, peer_openssl_pads, peer_nettle, peer_gcrypt;
extern const peer peer_ipsec_mb, peer_ipsec_mb_sse;

/* RFC 3414 A.2 by Net-SNMP's generate_Ku(), with the algorithm of peer_netsnmp's key. */
void netsnmp_passphrase_to_key(const uint8_t *passphrase, size_t len, uint8_t *key);

/* A key of at most one block, padded as RFC 2104 section 2 says. */
static inline void pad_key(uint8_t block[HC_MAX_BLOCK], const uint8_t *secret, size_t len,
                           uint8_t pad)
{
    for (size_t i = 0; i < HC_MAX_BLOCK; i++) {
        block[i] = i < len ? secret[i] ^ pad : pad;
    }
}

#endif
