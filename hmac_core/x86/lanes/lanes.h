/*
 * The engines in this folder run a hash's rounds in general registers, while the vector unit
 * expands the message schedule. Each 16-octet lane of a vector serves one block, so AVX2 expands
 * two blocks for the price of one. Each engine is built twice, with HC_LANES as 1 and as 2.
 */
#ifndef HMAC_CORE_LANES_H
#define HMAC_CORE_LANES_H

#if HC_LANES == 2
#define HC_TARGET "avx2,bmi,bmi2"
#define LANES_ENGINE(hash) hc_##hash##_avx2
#else
#define HC_TARGET "ssse3"
#define LANES_ENGINE(hash) hc_##hash##_ssse3
#endif

#include "spelling.h"
#include "vector.h"

/*
 * The block functions leave no register for AddressSanitizer, which could not see into them anyway.
 * Both they and their caller are exempt, or gcc leaves its marks on the stack.
 */
#define UNSANITIZED __attribute__((no_sanitize_address))

/* A row holds 16 octets of each block's schedule, with the constants added. */
typedef struct {
    _Alignas(16 * HC_LANES) uint8_t lane[HC_LANES][16];
} row;

/* Four words that were stored one by one. A wide load of them would stall. */
HC_INLINE hc_vec gather32(const uint32_t *from)
{
    uint32_t first = from[0], third = from[2];

    HC_OPAQUE(first);
    HC_OPAQUE(third);
    return (hc_vec)(hc_vec32){first, from[1], third, from[3]};
}

#endif
