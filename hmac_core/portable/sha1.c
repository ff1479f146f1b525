/* SHA-1's compression function (FIPS 180-4 section 6.1) in portable C. */
#include "internal.h"

const uint32_t hc_sha1_k[4] = {0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6};

HC_INLINE uint32_t mix(size_t t, uint32_t b, uint32_t c, uint32_t d)
{
    switch (t / 20) {
    case 0:
        return (b & (c ^ d)) ^ d;
    case 2:
        return (b & c) | (d & (b | c));
    default:
        return b ^ c ^ d;
    }
}

static uintptr_t compress(hc_state *state, const uint8_t *blocks, size_t count)
{
    const uintptr_t mark = hc_stack_mark();
    uint32_t *h = state->w32;
    uint32_t w[16];

    for (; count > 0; count--, blocks += 64) {
        uint32_t a = h[0], b = h[1], c = h[2], d = h[3], e = h[4];

#pragma GCC unroll 80
        for (size_t t = 0; t < 80; t++) {
            if (t < 16) {
                w[t] = HC_BE(32, hc_load32(blocks + 4 * t));
            } else {
                w[t % 16] =
                    hc_rotl32(w[(t - 3) % 16] ^ w[(t - 8) % 16] ^ w[(t - 14) % 16] ^ w[t % 16], 1);
            }
            uint32_t sum = hc_rotl32(a, 5) + mix(t, b, c, d) + e + hc_sha1_k[t / 20] + w[t % 16];

            e = d;
            d = c;
            c = hc_rotl32(b, 30);
            b = a;
            a = sum;
        }
        h[0] += a;
        h[1] += b;
        h[2] += c;
        h[3] += d;
        h[4] += e;
    }
    return mark;
}

const hc_engine hc_sha1_portable = {compress, NULL};
