/* SHA-256's compression function (FIPS 180-4 section 6.2) in portable C. */
#include "internal.h"

const uint32_t hc_sha256_k[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
};

/* Word t of the message schedule, from the sixteen before it. */
HC_INLINE uint32_t expand(const uint32_t w[16], size_t t)
{
    uint32_t x = w[(t - 15) % 16], y = w[(t - 2) % 16];
    uint32_t sigma0 = hc_rotr32(x, 7) ^ hc_rotr32(x, 18) ^ (x >> 3);
    uint32_t sigma1 = hc_rotr32(y, 17) ^ hc_rotr32(y, 19) ^ (y >> 10);

    return w[t % 16] + sigma0 + w[(t - 7) % 16] + sigma1;
}

static uintptr_t compress(hc_state *state, const uint8_t *blocks, size_t count)
{
    const uintptr_t mark = hc_stack_mark();
    uint32_t *hash = state->w32;
    uint32_t w[16];

    for (; count > 0; count--, blocks += 64) {
        uint32_t a = hash[0], b = hash[1], c = hash[2], d = hash[3];
        uint32_t e = hash[4], f = hash[5], g = hash[6], h = hash[7];

#pragma GCC unroll 64
        for (size_t t = 0; t < 64; t++) {
            w[t % 16] = t < 16 ? HC_BE(32, hc_load32(blocks + 4 * t)) : expand(w, t);

            uint32_t sum0 = hc_rotr32(a, 2) ^ hc_rotr32(a, 13) ^ hc_rotr32(a, 22);
            uint32_t sum1 = hc_rotr32(e, 6) ^ hc_rotr32(e, 11) ^ hc_rotr32(e, 25);
            uint32_t t1 = h + sum1 + ((e & (f ^ g)) ^ g) + hc_sha256_k[t] + w[t % 16];
            uint32_t t2 = sum0 + (((a ^ b) & (b ^ c)) ^ b);

            h = g;
            g = f;
            f = e;
            e = d + t1;
            d = c;
            c = b;
            b = a;
            a = t1 + t2;
        }
        hash[0] += a;
        hash[1] += b;
        hash[2] += c;
        hash[3] += d;
        hash[4] += e;
        hash[5] += f;
        hash[6] += g;
        hash[7] += h;
    }
    return mark;
}

const hc_engine hc_sha256_portable = {compress, NULL};
