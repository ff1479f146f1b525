/* nettle, whose contexts keep the pad states and restart themselves. */
#include "peer.h"

#include <nettle/hmac.h>

static const struct nettle_hash *algorithm;
static union {
    struct md5_ctx md5;
    struct sha1_ctx sha1;
    struct sha256_ctx sha256;
    struct sha512_ctx sha512;
} outer, inner, running, plain;

static bool set_key(hc_alg alg, const uint8_t *secret, size_t len)
{
    static const struct nettle_hash *const algorithms[] = {
        &nettle_md5, &nettle_sha1, &nettle_sha224, &nettle_sha256, &nettle_sha384, &nettle_sha512};

    algorithm = algorithms[alg];
    hmac_set_key(&outer, &inner, &running, algorithm, len, secret);
    return true;
}

/* What hmac_sha1_update() and its siblings do. */
static void mac(const uint8_t *msg, size_t len, uint8_t *tag, size_t tag_len)
{
    algorithm->update(&running, len, msg);
    hmac_digest(&outer, &inner, &running, algorithm, tag_len, tag);
}

static void hash(const uint8_t *data, size_t len, uint8_t *digest)
{
    algorithm->init(&plain);
    algorithm->update(&plain, len, data);
    algorithm->digest(&plain, algorithm->digest_size, digest);
}

const peer peer_nettle = {"nettle", set_key, mac, NULL, hash};
