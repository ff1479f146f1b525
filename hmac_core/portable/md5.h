/* MD5's compression function (RFC 1321 section 3.4) in portable C, for engines to inline. */
#ifndef HMAC_CORE_MD5_H
#define HMAC_CORE_MD5_H

#include "internal.h"

static const uint32_t sines[64] = {
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501,
    0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821,
    0xf61e2562, 0xc040b340, 0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
    0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a,
    0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c, 0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70,
    0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
    0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92, 0xffeff47d, 0x85845dd1,
    0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391,
};

static const uint8_t shifts[4][4] = {
    {7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}};

/* Step i reads word (first + stride * i) mod 16. */
static const struct {
    uint8_t first, stride;
} word_order[4] = {{0, 1}, {1, 5}, {5, 3}, {0, 7}};

/*
 * Returns sum + F, G, H or I of (b, c, d). MD5 is one long chain through b, so
 * whatever does not need b is computed first, and pinned there.
 */
HC_INLINE uint32_t add_mix(unsigned round, uint32_t sum, uint32_t b, uint32_t c, uint32_t d)
{
    uint32_t early = round == 1 ? d : round == 3 ? ~d : c ^ d;

    if (round == 1) {
        sum += c & ~d; /* G's two terms share no bit, so they can be added apart. */
    }
    HC_OPAQUE(sum);
    HC_OPAQUE(early);
    switch (round) {
    case 0:
        return sum + ((b & early) ^ d);
    case 1:
        return sum + (b & early);
    case 2:
        return sum + (b ^ early);
    default:
        return sum + ((b | early) ^ c);
    }
}

typedef struct {
    uint32_t a, b, c, d;
} md5_state;

HC_INLINE md5_state md5_load(const hc_state *state)
{
    return (md5_state){state->w32[0], state->w32[1], state->w32[2], state->w32[3]};
}

HC_INLINE void md5_absorb(md5_state *state, const uint8_t *block)
{
    uint32_t a = state->a, b = state->b, c = state->c, d = state->d;

#pragma GCC unroll 64
    for (unsigned i = 0; i < 64; i++) {
        unsigned round = i / 16;
        size_t word = (word_order[round].first + word_order[round].stride * i) % 16;
        uint32_t x = HC_LE(32, hc_load32(block + 4 * word));
        uint32_t sum = add_mix(round, a + x + sines[i], b, c, d);

        a = d;
        d = c;
        c = b;
        b += hc_rotl32(sum, shifts[round][i % 4]);
    }
    state->a += a;
    state->b += b;
    state->c += c;
    state->d += d;
}

#endif
