/* HMAC (RFC 2104) over the hashes of hash.c. */
#include "internal.h"

enum { IPAD = 0x36, OPAD = 0x5c, MIN_TAG_BITS = 80 };

/* ---- Keys ---- */

static void absorb_pad(hc_state *state, hc_alg alg, uint8_t block[HC_MAX_BLOCK], uint8_t pad)
{
    for (size_t i = 0; i < HC_MAX_BLOCK; i++) {
        block[i] ^= pad;
    }
    *state = hc_algs[alg].initial;
    hc_compress(alg, state, block, 1);
}

bool hc_key_init(hc_key *key, hc_alg alg, const void *secret, size_t len)
{
    uint8_t block[HC_MAX_BLOCK] = {0};

    if (!hc_alg_valid(alg)) {
        return false;
    }
    if (len > hc_algs[alg].block_len) {
        hc_hash(alg, secret, len, block);
    } else if (len > 0) {
        memcpy(block, secret, len);
    }
    absorb_pad(&key->inner, alg, block, IPAD);
    absorb_pad(&key->outer, alg, block, IPAD ^ OPAD);
    key->alg = alg;
    /* Without this, a wiped key would pass for an MD5 key that everyone knows. */
    key->keyed = true;
    hc_wipe(block, sizeof block);
    return true;
}

/* ---- Tags ---- */

HC_INLINE size_t floor_len(hc_alg alg)
{
    const size_t half = hc_algs[alg].digest_len / 2U;

    return half > MIN_TAG_BITS / 8 ? half : MIN_TAG_BITS / 8;
}

size_t hc_min_tag_len(hc_alg alg)
{
    return hc_alg_valid(alg) ? floor_len(alg) : 0;
}

HC_INLINE bool tag_len_allowed(hc_alg alg, size_t tag_len)
{
    return hc_alg_valid(alg) && tag_len >= floor_len(alg) && tag_len <= hc_algs[alg].digest_len;
}

HC_INLINE bool hole_inside(const hc_message *msg)
{
    return msg->hole_len > 0 && msg->hole_at <= msg->len &&
           msg->hole_len <= msg->len - msg->hole_at;
}

/* ---- Streaming ---- */

/* Continues a hash whose first block, a padded key, is already in `state`. */
static void resume(hc_hash_ctx *hash, hc_alg alg, const hc_state *state)
{
    hash->state = *state;
    hash->length = hc_algs[alg].block_len;
    hash->alg = alg;
}

void hc_hmac_init(hc_hmac_ctx *ctx, const hc_key *key)
{
    resume(&ctx->hash, key->alg, &key->inner);
    ctx->outer = key->outer;
    ctx->keyed = key->keyed;
}

void hc_hmac_update(hc_hmac_ctx *ctx, const void *data, size_t len)
{
    hc_hash_update(&ctx->hash, data, len);
}

bool hc_hmac_final(hc_hmac_ctx *ctx, uint8_t *tag, size_t tag_len)
{
    const hc_alg alg = ctx->hash.alg;
    const bool allowed = ctx->keyed && tag_len_allowed(alg, tag_len);

    if (allowed) {
        uint8_t digest[HC_MAX_DIGEST];

        hc_hash_final(&ctx->hash, digest);
        resume(&ctx->hash, alg, &ctx->outer);
        hc_hash_update(&ctx->hash, digest, hc_algs[alg].digest_len);
        hc_hash_final(&ctx->hash, digest);
        memcpy(tag, digest, tag_len);
        hc_wipe(digest, sizeof digest);
    }
    hc_wipe(ctx, sizeof *ctx);
    return allowed;
}

bool hc_hmac_final_verify(hc_hmac_ctx *ctx, const uint8_t *tag, size_t tag_len, size_t required_len)
{
    uint8_t expected[HC_MAX_DIGEST];
    bool match = hc_hmac_final(ctx, expected, required_len) && tag_len == required_len &&
                 hc_equal(expected, tag, tag_len);

    hc_wipe(expected, sizeof expected);
    return match;
}

/* ---- Whole messages ---- */

/* The reference for what an engine's `one_pass` computes. */
static void stream(const hc_key *key, const hc_message *msg, uint8_t tag[HC_MAX_DIGEST])
{
    static const uint8_t zeros[HC_MAX_DIGEST];
    const size_t rest_at = msg->hole_at + msg->hole_len;
    hc_hmac_ctx ctx;

    hc_hmac_init(&ctx, key);
    hc_hmac_update(&ctx, msg->data, msg->hole_at);
    hc_hmac_update(&ctx, zeros, msg->hole_len);
    if (rest_at < msg->len) {
        hc_hmac_update(&ctx, msg->data + rest_at, msg->len - rest_at);
    }
    hc_hmac_final(&ctx, tag, hc_algs[key->alg].digest_len);
}

HC_INLINE void compute(const hc_key *key, const hc_message *msg, uint8_t tag[HC_MAX_DIGEST])
{
    const hc_engine *engine = hc_engine_for(key->alg);

    if (engine->one_pass != NULL && msg->len >= HC_MIN_ONE_PASS_LEN) {
        hc_wipe_stack(engine->one_pass(key, msg, tag));
    } else {
        stream(key, msg, tag);
    }
}

HC_INLINE bool sign(const hc_key *key, const hc_message *msg, uint8_t *tag, size_t tag_len)
{
    uint8_t full[HC_MAX_DIGEST];

    if (!key->keyed || !tag_len_allowed(key->alg, tag_len)) {
        return false;
    }
    compute(key, msg, full);
    memcpy(tag, full, tag_len);
    hc_wipe_inline(full, sizeof full);
    return true;
}

HC_INLINE bool verify(const hc_key *key, const hc_message *msg, const uint8_t *tag, size_t tag_len,
                      size_t required_len)
{
    uint8_t expected[HC_MAX_DIGEST];

    if (tag_len != required_len || !key->keyed || !tag_len_allowed(key->alg, tag_len)) {
        return false;
    }
    compute(key, msg, expected);
    const bool match = hc_equal_inline(expected, tag, tag_len);

    hc_wipe_inline(expected, sizeof expected);
    return match;
}

bool hc_hmac(const hc_key *key, const void *msg, size_t len, uint8_t *tag, size_t tag_len)
{
    return sign(key, &(hc_message){.data = msg, .len = len}, tag, tag_len);
}

bool hc_verify(const hc_key *key, const void *msg, size_t len, const uint8_t *tag, size_t tag_len,
               size_t required_len)
{
    return verify(key, &(hc_message){.data = msg, .len = len}, tag, tag_len, required_len);
}

bool hc_sign_embedded(const hc_key *key, uint8_t *msg, size_t len, size_t tag_at, size_t tag_len)
{
    const hc_message whole = {msg, len, tag_at, tag_len};

    return hole_inside(&whole) && sign(key, &whole, msg + tag_at, tag_len);
}

bool hc_verify_embedded(const hc_key *key, const uint8_t *msg, size_t len, size_t tag_at,
                        size_t tag_len, size_t required_len)
{
    const hc_message whole = {msg, len, tag_at, tag_len};

    return hole_inside(&whole) && verify(key, &whole, msg + tag_at, tag_len, required_len);
}
