/* The RFCs' HMAC vectors. Needs only libc, so that the cross-compiled checks can run them too. */
#ifndef TESTS_HMAC_VECTORS_H
#define TESTS_HMAC_VECTORS_H

#include "hmac_core.h"

typedef struct {
    uint8_t data[256];
    size_t len;
} octets;

typedef struct {
    hc_alg alg;
    octets key, data, tag;
} hmac_vector;

extern const uint8_t test_secret[HC_MAX_DIGEST + 1];

/* RFC 3414 and RFC 7860. */
extern const char *const test_alg_name[HC_ALG_COUNT];
extern const size_t test_tag_len[HC_ALG_COUNT];

/* Takes lower-case digits. */
bool octets_from_hex(octets *out, const char *hex);

/* Runs a vector on the active kernel: whole, and in pieces of every size. */
bool hmac_vector_holds(const hmac_vector *vector);

/* Seven cases for each of the six hashes. */
enum { PUBLISHED_VECTORS = 42 };

/* Runs RFC 2104, 2202 and 4231 on the active kernel, and names each failure on stderr. */
size_t published_vectors_passed(void);

/* The same octets for the same seed on every machine. */
void fill_noise(uint8_t *data, size_t len, uint32_t seed);

#endif
