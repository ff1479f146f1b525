/* SHA-512 with BMI2 rotations for the rounds, while the vector unit expands the schedule. */
#include "vector.h"

enum { BLOCK_LEN = 128, STATE_LEN = 64, SHORT_LEN = 48, LITTLE_ENDIAN_LENGTH = false };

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

/* Four words of the schedule. */
typedef uint64_t quad __attribute__((vector_size(32)));

HC_INLINE quad rotr(quad x, unsigned n)
{
    return x >> n | x << (64 - n);
}

HC_INLINE quad sigma0(quad x)
{
    const __m128i by_8 = _mm_setr_epi8(1, 2, 3, 4, 5, 6, 7, 0, 9, 10, 11, 12, 13, 14, 15, 8);

    return rotr(x, 1) ^ (quad)_mm256_shuffle_epi8((__m256i)x, _mm256_set_m128i(by_8, by_8)) ^
           (x >> 7);
}

HC_INLINE quad sigma1(quad x)
{
    return rotr(x, 19) ^ rotr(x, 61) ^ (x >> 6);
}

/* The last three words of `low` and the first of `high`. */
HC_INLINE quad straddle(quad low, quad high)
{
    return (quad)_mm256_alignr_epi8(_mm256_permute2x128_si256((__m256i)low, (__m256i)high, 0x21),
                                    (__m256i)low, 8);
}

/*
 * Replaces the oldest four words, w[i], with the next four, in three steps that go between rounds.
 * The upper two words depend on the lower two, so sigma1 is added to each half in turn while the
 * other half gets sigma1(0), which is 0.
 */
HC_INLINE void expand(quad w[4], size_t i, size_t step)
{
    const __m256i newest = (__m256i)w[(i + 3) % 4], partial = (__m256i)w[i];

    if (step == 0) {
        w[i] += sigma0(straddle(w[i], w[(i + 1) % 4]));
    } else if (step == 1) {
        w[i] += straddle(w[(i + 2) % 4], (quad)newest) +
                sigma1((quad)_mm256_permute2x128_si256(newest, newest, 0x81));
    } else if (step == 2) {
        w[i] += sigma1((quad)_mm256_permute2x128_si256(partial, partial, 0x08));
    }
    __asm__ volatile("" : "+x"(w[i]));
}

/* Leaves w + k for the rounds in memory, from where a word comes sooner than out of a vector. */
HC_INLINE void hand_over(uint64_t (*input)[16], size_t i, quad w, const uint64_t *k)
{
    _mm256_storeu_si256((void *)(*input + 4 * i),
                        (__m256i)(w + (quad)_mm256_loadu_si256((const void *)(k + 4 * i))));
    __asm__("" : "+m"(*input));
}

/* Makes the compiler compute x at this point. Its own order for a round is 5% slower. */
HC_INLINE uint64_t now(uint64_t x)
{
    __asm__ volatile("" : "+r"(x));
    return x;
}

/* Round t. The names move along v[] instead of the values. */
HC_INLINE void one_round(uint64_t v[8], uint64_t *b_xor_c, size_t t, uint64_t input)
{
    const uint64_t a = v[(0 - t) % 8], b = v[(1 - t) % 8], d = v[(3 - t) % 8];
    const uint64_t e = v[(4 - t) % 8], f = v[(5 - t) % 8], g = v[(6 - t) % 8];
    uint64_t h = now(v[(7 - t) % 8] + input);
    uint64_t choice = now(f ^ g);
    uint64_t sum1 = now(hc_rotr64(e, 14) ^ hc_rotr64(e, 18));

    choice = (choice & e) ^ g;
    sum1 = now(sum1 ^ hc_rotr64(e, 41));
    h = now(h + choice);

    const uint64_t a_xor_b = a ^ b;

    h = now(h + sum1);
    v[(3 - t) % 8] = now(d + h);

    const uint64_t sum0 = now(hc_rotr64(a, 28) ^ hc_rotr64(a, 34) ^ hc_rotr64(a, 39));

    h = now(h + ((a_xor_b & *b_xor_c) ^ b));
    v[(7 - t) % 8] = now(h + sum0);
    *b_xor_c = a_xor_b;
}

HC_INLINE void absorb(regs *state, const hc_vec block[8])
{
    _Alignas(32) uint64_t input[16];
    uint64_t v[8], b_xor_c = state->w64[1] ^ state->w64[2];
    quad w[4];

#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        v[i] = state->w64[i];
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        w[i] = (quad)_mm256_set_m128i((__m128i)hc_vec_swap(block[2 * i + 1], 8),
                                      (__m128i)hc_vec_swap(block[2 * i], 8));
        hand_over(&input, i, w[i], hc_sha512_k);
    }
    for (const uint64_t *k = hc_sha512_k + 16; k < hc_sha512_k + 80; k += 16) {
#pragma GCC unroll 16
        for (size_t t = 0; t < 16; t++) {
            expand(w, t / 4, t % 4);
            one_round(v, &b_xor_c, t, input[t]);
            if (t % 4 == 3) {
                hand_over(&input, t / 4, w[t / 4], k);
            }
        }
    }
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
