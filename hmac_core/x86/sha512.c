/* SHA-512 with BMI2 rotations for the rounds, while the vector unit expands the schedule. */
#include "vector.h"

enum { BLOCK_LEN = 128, STATE_LEN = 64, LITTLE_ENDIAN_LENGTH = false };

typedef hc_state regs;

HC_INLINE regs load_state(const hc_state *state)
{
    return *state;
}

HC_INLINE void store_state(hc_state *to, const regs *state)
{
    *to = *state;
}

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    uint64_t first = state->w64[2 * i], second = state->w64[2 * i + 1];

    /* One wide load of two recent narrow stores would stall. */
    HC_OPAQUE(first);
    return hc_vec_swap((hc_vec)(hc_vec64){first, second}, 8);
}

HC_INLINE hc_vec64 rotr(hc_vec64 x, unsigned n)
{
    return n == 8 ? (hc_vec64)hc_vec_pick(
                        (hc_vec)x, (hc_vec){1, 2, 3, 4, 5, 6, 7, 0, 9, 10, 11, 12, 13, 14, 15, 8})
                  : x >> n | x << (64 - n);
}

HC_INLINE hc_vec64 straddle(hc_vec64 low, hc_vec64 high)
{
    return (hc_vec64)_mm_alignr_epi8((__m128i)high, (__m128i)low, 8);
}

/* The next two words of the schedule, which replace the oldest two, w[i]. */
HC_INLINE hc_vec64 expand(const hc_vec64 w[8], size_t i)
{
    const hc_vec64 x = straddle(w[i], w[(i + 1) % 8]), y = w[(i + 7) % 8];
    const hc_vec64 sigma0 = rotr(x, 1) ^ rotr(x, 8) ^ (x >> 7);
    const hc_vec64 sigma1 = rotr(y, 19) ^ rotr(y, 61) ^ (y >> 6);

    return w[i] + sigma0 + straddle(w[(i + 4) % 8], w[(i + 5) % 8]) + sigma1;
}

/* Round t. The names move along v[] instead of the values. */
HC_INLINE void one_round(uint64_t v[8], uint64_t *b_xor_c, size_t t, uint64_t input)
{
    const uint64_t a = v[(0 - t) % 8], b = v[(1 - t) % 8];
    const uint64_t e = v[(4 - t) % 8], f = v[(5 - t) % 8], g = v[(6 - t) % 8];
    uint64_t sum = v[(7 - t) % 8] + input;

    HC_OPAQUE(sum);
    sum += (e & (f ^ g)) ^ g;
    HC_OPAQUE(sum);
    sum += hc_rotr64(e, 14) ^ hc_rotr64(e, 18) ^ hc_rotr64(e, 41);
    v[(3 - t) % 8] += sum;
    sum += ((a ^ b) & *b_xor_c) ^ b;
    HC_OPAQUE(sum);
    *b_xor_c = a ^ b;
    v[(7 - t) % 8] = sum + (hc_rotr64(a, 28) ^ hc_rotr64(a, 34) ^ hc_rotr64(a, 39));
}

HC_INLINE void absorb(regs *state, const hc_vec block[8])
{
    uint64_t input[16], v[8], b_xor_c;
    hc_vec64 w[8];

#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        v[i] = state->w64[i];
        w[i] = (hc_vec64)hc_vec_swap(block[i], 8);
        hc_vec_store(input + 2 * i, (hc_vec)(w[i] + (hc_vec64)hc_vec_load(hc_sha512_k + 2 * i)));
    }
    b_xor_c = v[1] ^ v[2];
    for (const uint64_t *k = hc_sha512_k + 16; k < hc_sha512_k + 80; k += 16) {
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++) {
            __asm__("" : "+m"(input));
            w[i] = expand(w, i);
            one_round(v, &b_xor_c, 2 * i, input[2 * i]);
            one_round(v, &b_xor_c, 2 * i + 1, input[2 * i + 1]);
            hc_vec_store(input + 2 * i, (hc_vec)(w[i] + (hc_vec64)hc_vec_load(k + 2 * i)));
        }
    }
    __asm__("" : "+m"(input));
#pragma GCC unroll 16
    for (size_t t = 0; t < 16; t++) {
        one_round(v, &b_xor_c, t, input[t]);
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        state->w64[i] += v[i];
    }
}

#include "vector_engine.h"

const hc_engine hc_sha512_avx2 = {compress, one_pass};
