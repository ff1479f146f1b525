/*
 * hmac_core: RFC 2104 HMAC over MD5, SHA-1 and SHA-2.
 *
 * The library uses libc alone, never allocates and does no I/O. The caller owns
 * every structure; their members are private. Calls that can fail return false
 * and then write nothing. A pointer may be NULL where its length is 0. All calls
 * but hc_kernel_select() are safe from any thread, and an hc_key may be shared.
 *
 * Time and memory access depend on lengths and offsets, never on a key, message
 * or tag.
 */
#ifndef HMAC_CORE_H
#define HMAC_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { HC_MD5, HC_SHA1, HC_SHA224, HC_SHA256, HC_SHA384, HC_SHA512 } hc_alg;

enum { HC_ALG_COUNT = 6, HC_MAX_DIGEST = 64, HC_MAX_BLOCK = 128 };

/* Sizes in octets; 0 for a value that is no hc_alg. */
size_t hc_digest_len(hc_alg alg);
size_t hc_block_len(hc_alg alg);

/* The shortest tag RFC 2104 section 5 allows: half the digest, and at least 80 bits. */
size_t hc_min_tag_len(hc_alg alg);

/* ---- Hashes ---- */

typedef union {
    uint32_t w32[8];
    uint64_t w64[8];
} hc_state;

typedef struct {
    hc_state state;
    uint64_t length;
    uint8_t block[HC_MAX_BLOCK];
    hc_alg alg;
} hc_hash_ctx;

bool hc_hash_init(hc_hash_ctx *ctx, hc_alg alg);
void hc_hash_update(hc_hash_ctx *ctx, const void *data, size_t len);
/* Writes hc_digest_len() octets and wipes ctx. */
void hc_hash_final(hc_hash_ctx *ctx, uint8_t *digest);

bool hc_hash(hc_alg alg, const void *data, size_t len, uint8_t *digest);

/* Hashes the first `total` octets of `pattern` repeated without end. Refuses an empty pattern. */
bool hc_hash_repeated(hc_alg alg, const void *pattern, size_t pattern_len, size_t total,
                      uint8_t *digest);

/* ---- HMAC ---- */

/*
 * The two pad states of RFC 2104 section 4. As secret as the key: hc_wipe() it when done.
 * A wiped key signs and verifies nothing.
 */
typedef struct {
    hc_state inner;
    hc_state outer;
    hc_alg alg;
    uint32_t keyed;
} hc_key;

/* Takes a secret of any length. */
bool hc_key_init(hc_key *key, hc_alg alg, const void *secret, size_t len);

/*
 * Wherever a tag length is passed it lies between hc_min_tag_len() and
 * hc_digest_len(); any other is refused.
 */
bool hc_hmac(const hc_key *key, const void *msg, size_t len, uint8_t *tag, size_t tag_len);

/*
 * True only if `tag` is the message's tag cut to `required_len`. That length is
 * the protocol's, never the sender's: a tag of any other length is refused.
 */
bool hc_verify(const hc_key *key, const void *msg, size_t len, const uint8_t *tag, size_t tag_len,
               size_t required_len);

/*
 * For messages that carry their own tag at msg[tag_at .. tag_at + tag_len). The
 * tag is computed as if that field held zeros, whatever it does hold. Signing
 * writes the field and nothing else; verifying writes nothing. A field that is
 * not wholly inside the message is refused.
 */
bool hc_sign_embedded(const hc_key *key, uint8_t *msg, size_t len, size_t tag_at, size_t tag_len);
bool hc_verify_embedded(const hc_key *key, const uint8_t *msg, size_t len, size_t tag_at,
                        size_t tag_len, size_t required_len);

/* Streaming. The key may be dropped once hc_hmac_init() returns. */
typedef struct {
    hc_hash_ctx hash;
    hc_state outer;
    uint32_t keyed;
} hc_hmac_ctx;

void hc_hmac_init(hc_hmac_ctx *ctx, const hc_key *key);
void hc_hmac_update(hc_hmac_ctx *ctx, const void *data, size_t len);
/* Both wipe ctx, whatever they return. */
bool hc_hmac_final(hc_hmac_ctx *ctx, uint8_t *tag, size_t tag_len);
bool hc_hmac_final_verify(hc_hmac_ctx *ctx, const uint8_t *tag, size_t tag_len,
                          size_t required_len);

/* ---- Secrets ---- */

/* Compares in constant time. For keys and other secrets; tags go through the verify calls. */
bool hc_equal(const void *a, const void *b, size_t len);

/* Zeroes memory in a way the optimiser cannot remove. */
void hc_wipe(void *data, size_t len);

/* ---- Kernels ---- */

/*
 * A kernel is a set of compression functions for one kind of CPU: "portable",
 * "sha-ni" and so on. The best one is chosen at first use, unless the
 * environment variable USMKIT_KERNEL names another that this CPU can run. The
 * variable is ignored in set-user-ID programs.
 */
const char *hc_kernel(void);

/* The kernels this CPU can run, best first; NULL past the last. */
const char *hc_kernel_at(size_t index);

/* Switches kernel, for tests and benchmarks. Keys stay valid. False if this CPU cannot run it. */
bool hc_kernel_select(const char *name);

/* Checks a known answer for every algorithm on the active kernel, and that a wrong tag fails. */
bool hc_self_test(void);

#ifdef __cplusplus
}
#endif

#endif
