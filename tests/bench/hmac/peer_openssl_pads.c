/* OpenSSL's deprecated low-level hashes, resumed from saved pad states. */
#define OPENSSL_SUPPRESS_DEPRECATED
#include "peer.h"

#include <openssl/md5.h>
#include <openssl/sha.h>
#include <string.h>

static peer active;

#define DEFINE_CALLS(NAME, CTX, DIGEST_LEN)                                              \
    static CTX NAME##_inner, NAME##_outer;                                               \
                                                                                         \
    static bool NAME##_set_key(hc_alg alg, const uint8_t *secret, size_t len)            \
    {                                                                                    \
        uint8_t ipad[HC_MAX_BLOCK], opad[HC_MAX_BLOCK];                                  \
                                                                                         \
        pad_key(ipad, secret, len, 0x36);                                                \
        pad_key(opad, secret, len, 0x5c);                                                \
        return NAME##_Init(&NAME##_inner) && NAME##_Init(&NAME##_outer) &&               \
               NAME##_Update(&NAME##_inner, ipad, hc_block_len(alg)) &&                  \
               NAME##_Update(&NAME##_outer, opad, hc_block_len(alg));                    \
    }                                                                                    \
                                                                                         \
    static void NAME##_mac(const uint8_t *msg, size_t len, uint8_t *tag, size_t tag_len) \
    {                                                                                    \
        uint8_t digest[DIGEST_LEN];                                                      \
        CTX ctx = NAME##_inner;                                                          \
                                                                                         \
        NAME##_Update(&ctx, msg, len);                                                   \
        NAME##_Final(digest, &ctx);                                                      \
        ctx = NAME##_outer;                                                              \
        NAME##_Update(&ctx, digest, sizeof digest);                                      \
        NAME##_Final(digest, &ctx);                                                      \
        memcpy(tag, digest, tag_len);                                                    \
    }                                                                                    \
                                                                                         \
    static void NAME##_hash(const uint8_t *data, size_t len, uint8_t *digest)            \
    {                                                                                    \
        CTX ctx;                                                                         \
                                                                                         \
        NAME##_Init(&ctx);                                                               \
        NAME##_Update(&ctx, data, len);                                                  \
        NAME##_Final(digest, &ctx);                                                      \
    }

DEFINE_CALLS(MD5, MD5_CTX, MD5_DIGEST_LENGTH)
DEFINE_CALLS(SHA1, SHA_CTX, SHA_DIGEST_LENGTH)
DEFINE_CALLS(SHA224, SHA256_CTX, SHA224_DIGEST_LENGTH)
DEFINE_CALLS(SHA256, SHA256_CTX, SHA256_DIGEST_LENGTH)
DEFINE_CALLS(SHA384, SHA512_CTX, SHA384_DIGEST_LENGTH)
DEFINE_CALLS(SHA512, SHA512_CTX, SHA512_DIGEST_LENGTH)

#define CALLS(NAME)                                                       \
    {                                                                     \
        .set_key = NAME##_set_key, .mac = NAME##_mac, .hash = NAME##_hash \
    }

static bool set_key(hc_alg alg, const uint8_t *secret, size_t len)
{
    static const peer by_alg[] = {CALLS(MD5),    CALLS(SHA1),   CALLS(SHA224),
                                  CALLS(SHA256), CALLS(SHA384), CALLS(SHA512)};

    active = by_alg[alg];
    return active.set_key(alg, secret, len);
}

static void mac(const uint8_t *msg, size_t len, uint8_t *tag, size_t tag_len)
{
    active.mac(msg, len, tag, tag_len);
}

static void hash(const uint8_t *data, size_t len, uint8_t *digest)
{
    active.hash(data, len, digest);
}

const peer peer_openssl_pads = {"OpenSSL pads", set_key, mac, NULL, hash};
