/* The six hashes: their parameters, buffering and padding. Kernels do the compressing. */
#include "internal.h"

const hc_alg_info hc_algs[HC_ALG_COUNT] = {
    [HC_MD5] = {HC_FAMILY_MD5, 16, 64, {.w32 = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476}}},
    [HC_SHA1] = {HC_FAMILY_SHA1,
                 20,
                 64,
                 {.w32 = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0}}},
    [HC_SHA224] = {HC_FAMILY_SHA256,
                   28,
                   64,
                   {.w32 = {0xc1059ed8, 0x367cd507, 0x3070dd17, 0xf70e5939, 0xffc00b31, 0x68581511,
                            0x64f98fa7, 0xbefa4fa4}}},
    [HC_SHA256] = {HC_FAMILY_SHA256,
                   32,
                   64,
                   {.w32 = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c,
                            0x1f83d9ab, 0x5be0cd19}}},
    [HC_SHA384] = {HC_FAMILY_SHA512,
                   48,
                   128,
                   {.w64 = {0xcbbb9d5dc1059ed8, 0x629a292a367cd507, 0x9159015a3070dd17,
                            0x152fecd8f70e5939, 0x67332667ffc00b31, 0x8eb44a8768581511,
                            0xdb0c2e0d64f98fa7, 0x47b5481dbefa4fa4}}},
    [HC_SHA512] = {HC_FAMILY_SHA512,
                   64,
                   128,
                   {.w64 = {0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b,
                            0xa54ff53a5f1d36f1, 0x510e527fade682d1, 0x9b05688c2b3e6c1f,
                            0x1f83d9abfb41bd6b, 0x5be0cd19137e2179}}},
};

size_t hc_digest_len(hc_alg alg)
{
    return hc_alg_valid(alg) ? hc_algs[alg].digest_len : 0;
}

size_t hc_block_len(hc_alg alg)
{
    return hc_alg_valid(alg) ? hc_algs[alg].block_len : 0;
}

bool hc_hash_init(hc_hash_ctx *ctx, hc_alg alg)
{
    if (!hc_alg_valid(alg)) {
        return false;
    }
    ctx->state = hc_algs[alg].initial;
    ctx->length = 0;
    ctx->alg = alg;
    return true;
}

static size_t buffered(const hc_hash_ctx *ctx)
{
    return (size_t)ctx->length & (hc_algs[ctx->alg].block_len - 1U);
}

void hc_hash_update(hc_hash_ctx *ctx, const void *data, size_t len)
{
    const size_t block_len = hc_algs[ctx->alg].block_len;
    const uint8_t *next = data;
    size_t used = buffered(ctx);

    ctx->length += len;
    if (used > 0 && len >= block_len - used) {
        memcpy(ctx->block + used, next, block_len - used);
        hc_compress(ctx->alg, &ctx->state, ctx->block, 1);
        next += block_len - used;
        len -= block_len - used;
        used = 0;
    }
    if (len >= block_len) {
        hc_compress(ctx->alg, &ctx->state, next, len / block_len);
        next += len - len % block_len;
        len %= block_len;
    }
    if (len > 0) {
        memcpy(ctx->block + used, next, len);
    }
}

/* RFC 1321 sections 3.1 and 3.2; FIPS 180-4 section 5.1. */
static void pad(hc_hash_ctx *ctx)
{
    const size_t block_len = hc_algs[ctx->alg].block_len;
    const size_t length_field = block_len / 8;
    const uint64_t bits = ctx->length << 3;
    size_t used = buffered(ctx);

    ctx->block[used++] = 0x80;
    memset(ctx->block + used, 0, block_len - used);
    if (used > block_len - length_field) {
        hc_compress(ctx->alg, &ctx->state, ctx->block, 1);
        memset(ctx->block, 0, block_len);
    }
    if (length_field == 16) {
        hc_store64(ctx->block + block_len - 16, HC_BE(64, ctx->length >> 61));
    }
    hc_store64(ctx->block + block_len - 8, ctx->alg == HC_MD5 ? HC_LE(64, bits) : HC_BE(64, bits));
    hc_compress(ctx->alg, &ctx->state, ctx->block, 1);
}

void hc_hash_final(hc_hash_ctx *ctx, uint8_t *digest)
{
    const hc_alg_info *info = &hc_algs[ctx->alg];

    pad(ctx);
    if (info->family == HC_FAMILY_SHA512) {
        for (size_t i = 0; i < info->digest_len / 8U; i++) {
            hc_store64(digest + 8 * i, HC_BE(64, ctx->state.w64[i]));
        }
    } else {
        for (size_t i = 0; i < info->digest_len / 4U; i++) {
            uint32_t word = ctx->state.w32[i];

            hc_store32(digest + 4 * i, ctx->alg == HC_MD5 ? HC_LE(32, word) : HC_BE(32, word));
        }
    }
    hc_wipe(ctx, sizeof *ctx);
}

bool hc_hash(hc_alg alg, const void *data, size_t len, uint8_t *digest)
{
    hc_hash_ctx ctx;

    if (!hc_hash_init(&ctx, alg)) {
        return false;
    }
    hc_hash_update(&ctx, data, len);
    hc_hash_final(&ctx, digest);
    return true;
}

bool hc_hash_repeated(hc_alg alg, const void *pattern, size_t pattern_len, size_t total,
                      uint8_t *digest)
{
    uint8_t copies[4096];
    const void *run = pattern;
    size_t run_len = pattern_len;
    hc_hash_ctx ctx;

    if (pattern_len == 0 || !hc_hash_init(&ctx, alg)) {
        return false;
    }
    /* A short pattern is laid end to end once, so that the kernel gets long runs of blocks. */
    if (pattern_len <= sizeof copies / 2) {
        run = copies;
        for (run_len = 0; run_len + pattern_len <= sizeof copies; run_len += pattern_len) {
            memcpy(copies + run_len, pattern, pattern_len);
        }
    }
    for (; total > run_len; total -= run_len) {
        hc_hash_update(&ctx, run, run_len);
    }
    hc_hash_update(&ctx, run, total);
    hc_hash_final(&ctx, digest);
    hc_wipe(copies, sizeof copies);
    return true;
}
