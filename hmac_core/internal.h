/* What the files of hmac_core share. Not installed. */
#ifndef HMAC_CORE_INTERNAL_H
#define HMAC_CORE_INTERNAL_H

#include "hmac_core.h"

#include <stdatomic.h>
#include <string.h>

/* Spares position-independent code the detour through the GOT. */
#pragma GCC visibility push(hidden)

/* An engine names the instructions it needs in HC_TARGET, before it includes anything. */
#ifdef HC_TARGET
#define HC_TARGETED __attribute__((target(HC_TARGET)))
#else
#define HC_TARGETED
#endif

#define HC_INLINE HC_TARGETED static inline __attribute__((always_inline))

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

/* One family's code for one kind of CPU. Both calls return hc_stack_mark(), for hc_wipe_stack(). */
typedef struct {
    /* Absorbs `count` whole blocks, at any alignment. */
    uintptr_t (*compress)(hc_state *state, const uint8_t *blocks, size_t count);
    /* Optional: the whole HMAC of a message of at least HC_MIN_ONE_PASS_LEN octets. */
    uintptr_t (*one_pass)(const hc_key *key, const hc_message *msg, uint8_t tag[HC_MAX_DIGEST]);
} hc_engine;

extern const hc_engine hc_md5_portable, hc_sha1_portable, hc_sha256_portable, hc_sha512_portable;
extern const hc_engine hc_md5_ssse3, hc_sha1_sha_ni, hc_sha256_sha_ni;
extern const hc_engine hc_sha1_ssse3, hc_sha256_ssse3, hc_sha512_ssse3;
extern const hc_engine hc_sha1_avx2, hc_sha256_avx2, hc_sha512_avx2;
extern const hc_engine hc_sha1_armv8, hc_sha256_armv8;

typedef struct {
    const char *name;
    unsigned needs; /* from cpu.h */
    const hc_engine *engines[HC_FAMILY_COUNT];
} hc_kernel_info;

/* NULL until hc_kernel_choose() or hc_kernel_select() has run. */
extern _Atomic(const hc_kernel_info *) hc_kernel_active;
__attribute__((cold)) const hc_kernel_info *hc_kernel_choose(void);

HC_INLINE const hc_kernel_info *hc_kernel_current(void)
{
    const hc_kernel_info *active = atomic_load_explicit(&hc_kernel_active, memory_order_relaxed);

    return active != NULL ? active : hc_kernel_choose();
}

/* The active kernel's engine for a valid algorithm. */
HC_INLINE const hc_engine *hc_engine_for(hc_alg alg)
{
    return hc_kernel_current()->engines[hc_algs[alg].family];
}

/* Runs that engine's `compress`, and wipes the stack after it. */
void hc_compress(hc_alg alg, hc_state *state, const uint8_t *blocks, size_t count);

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

/* ---- Secrets ---- */

/* hc_wipe() for a size known when compiling: a few stores instead of a call. */
HC_INLINE void hc_wipe_inline(void *data, size_t len)
{
    memset(data, 0, len);
    /* The compiler must assume that this reads the zeros. */
    __asm__ volatile("" : : "r"(data) : "memory");
}

/* An address just below the caller's frame. Call it first: a tail call would have left the frame.
 */
__attribute__((noinline, unused)) static uintptr_t hc_stack_mark(void)
{
    __asm__ volatile("" : : : "memory");
    return (uintptr_t)__builtin_frame_address(0);
}

/*
 * Wipes the frame of the function that has just returned `mark`. Compilers spill an engine's state
 * to places that C cannot name, and how much varies with the compiler and its flags.
 */
HC_INLINE void hc_wipe_stack(uintptr_t mark)
{
    typedef uint32_t chunk __attribute__((vector_size(16), aligned(4)));
    const uintptr_t top = hc_stack_mark();
    const size_t len = top > mark ? (top - mark + 63) / 64 * 64 : 64;
    volatile chunk *frame = __builtin_alloca(len);

    /* Plain stores: a call to memset() costs a third as much as a block of SHA-1. */
    for (size_t i = 0; i < len / sizeof(chunk); i += 4) {
        frame[i] = (chunk){0};
        frame[i + 1] = (chunk){0};
        frame[i + 2] = (chunk){0};
        frame[i + 3] = (chunk){0};
    }
}

/* Hides a value from the optimiser, which can then neither branch on it nor regroup around it. */
#define HC_OPAQUE(value) __asm__("" : "+r"(value))

/* hc_equal(). Opaque at each step, so that the compiler cannot stop once it knows the answer. */
HC_INLINE bool hc_equal_inline(const uint8_t *a, const uint8_t *b, size_t len)
{
    uint64_t difference = 0;

    if (len < 8) {
        for (size_t i = 0; i < len; i++) {
            difference |= (uint64_t)(a[i] ^ b[i]);
            HC_OPAQUE(difference);
        }
        return difference == 0;
    }
    for (size_t i = 0; i < len - 8; i += 8) {
        difference |= hc_load64(a + i) ^ hc_load64(b + i);
        HC_OPAQUE(difference);
    }
    /* The last word may overlap the one before. */
    difference |= hc_load64(a + len - 8) ^ hc_load64(b + len - 8);
    HC_OPAQUE(difference);
    return difference == 0;
}

#pragma GCC visibility pop

#endif
