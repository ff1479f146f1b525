/* What the files of hmac_core share. Not installed. */
#ifndef HMAC_CORE_INTERNAL_H
#define HMAC_CORE_INTERNAL_H

#include "hmac_core.h"

#include <string.h>

#define HC_INLINE static inline __attribute__((always_inline))

/* ---- Algorithms ---- */

/* SHA-224 and SHA-384 share the compression function of their longer sibling. */
typedef enum { HC_FAMILY_MD5, HC_FAMILY_SHA1, HC_FAMILY_SHA256, HC_FAMILY_SHA512 } hc_family;

enum { HC_FAMILY_COUNT = 4 };

typedef struct {
    hc_family family;
    uint8_t digest_len;
    uint8_t block_len;
    hc_state initial;
} hc_alg_info;

extern const hc_alg_info hc_algs[HC_ALG_COUNT];
extern const uint32_t hc_sha1_k[4];
extern const uint32_t hc_sha256_k[64];
extern const uint64_t hc_sha512_k[80];

HC_INLINE bool hc_alg_valid(hc_alg alg)
{
    return (unsigned)alg < HC_ALG_COUNT;
}

/* ---- Kernels ---- */

/* A whole message, of which hole_len octets at hole_at count as zeros. */
typedef struct {
    const uint8_t *data;
    size_t len;
    size_t hole_at;
    size_t hole_len; /* at most HC_MAX_DIGEST */
} hc_message;

enum { HC_MIN_ONE_PASS_LEN = 16 };

/* One family's code for one kind of CPU. */
typedef struct {
    /* Absorbs `count` whole blocks, at any alignment. */
    void (*compress)(hc_state *state, const uint8_t *blocks, size_t count);
    /* Optional: the whole HMAC of a message of at least HC_MIN_ONE_PASS_LEN octets. */
    void (*one_pass)(const hc_key *key, const hc_message *msg, uint8_t tag[HC_MAX_DIGEST]);
} hc_engine;

extern const hc_engine hc_md5_portable, hc_sha1_portable, hc_sha256_portable, hc_sha512_portable;
extern const hc_engine hc_md5_ssse3, hc_sha1_sha_ni, hc_sha256_sha_ni, hc_sha512_avx2;
extern const hc_engine hc_sha1_armv8, hc_sha256_armv8;

/* The active kernel's engine for a valid algorithm. */
const hc_engine *hc_engine_for(hc_alg alg);

/* Runs that engine's `compress`, and wipes the stack after it. */
void hc_compress(hc_alg alg, hc_state *state, const uint8_t *blocks, size_t count);

/* ---- Secrets ---- */

/* hc_wipe() for a size known when compiling: a few stores instead of a call. */
HC_INLINE void hc_wipe_inline(void *data, size_t len)
{
    memset(data, 0, len);
    /* The compiler must assume that this reads the zeros. */
    __asm__ volatile("" : : "r"(data) : "memory");
}

/*
 * Wipes the frame of the function that the caller has just called. Engines rely on it: the
 * compiler spills their state to places that C cannot name.
 */
void hc_wipe_stack(void);

/* Hides a value from the optimiser, which can then neither branch on it nor regroup around it. */
#define HC_OPAQUE(value) __asm__("" : "+r"(value))

/* ---- Words ---- */

HC_INLINE uint32_t hc_rotl32(uint32_t x, unsigned n)
{
    return x << n | x >> (32 - n);
}

HC_INLINE uint32_t hc_rotr32(uint32_t x, unsigned n)
{
    return x >> n | x << (32 - n);
}

HC_INLINE uint64_t hc_rotr64(uint64_t x, unsigned n)
{
    return x >> n | x << (64 - n);
}

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define HC_BE(bits, x) __builtin_bswap##bits(x)
#define HC_LE(bits, x) (x)
#else
#define HC_BE(bits, x) (x)
#define HC_LE(bits, x) __builtin_bswap##bits(x)
#endif

HC_INLINE uint32_t hc_load32(const uint8_t *from)
{
    uint32_t x;
    memcpy(&x, from, sizeof x);
    return x;
}

HC_INLINE uint64_t hc_load64(const uint8_t *from)
{
    uint64_t x;
    memcpy(&x, from, sizeof x);
    return x;
}

HC_INLINE void hc_store32(uint8_t *to, uint32_t x)
{
    memcpy(to, &x, sizeof x);
}

HC_INLINE void hc_store64(uint8_t *to, uint64_t x)
{
    memcpy(to, &x, sizeof x);
}

#endif
