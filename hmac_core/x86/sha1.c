/* SHA-1 with the x86 SHA extensions, which keep the first word in the highest lane. */
#define HC_TARGET "sha,sse4.1"
#include "vector.h"

enum { BLOCK_LEN = 64, STATE_LEN = 20, SHORT_LEN = 20, LITTLE_ENDIAN_LENGTH = false };

typedef struct {
    __m128i abcd, e;
} regs;

HC_INLINE regs load_state(const hc_state *state)
{
    return (regs){
        _mm_shuffle_epi32((__m128i)hc_vec_load(state->w32), _MM_SHUFFLE(0, 1, 2, 3)),
        (__m128i)(hc_vec32){0, 0, 0, state->w32[4]},
    };
}

HC_INLINE void store_state(hc_state *to, const regs *state)
{
    hc_vec_store(to->w32, (hc_vec)_mm_shuffle_epi32(state->abcd, _MM_SHUFFLE(0, 1, 2, 3)));
    to->w32[4] = ((hc_vec32)state->e)[3];
}

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    return hc_vec_swap((hc_vec)(i == 0 ? state->abcd : state->e), 16);
}

/* The instruction takes its stage only as a literal. */
HC_INLINE __m128i four_rounds(__m128i abcd, __m128i input, size_t stage)
{
    switch (stage) {
    case 0:
        return _mm_sha1rnds4_epu32(abcd, input, 0);
    case 1:
        return _mm_sha1rnds4_epu32(abcd, input, 1);
    case 2:
        return _mm_sha1rnds4_epu32(abcd, input, 2);
    default:
        return _mm_sha1rnds4_epu32(abcd, input, 3);
    }
}

HC_INLINE void absorb(regs *state, const hc_vec block[4])
{
    __m128i w[4], abcd = state->abcd, previous = abcd;

#pragma GCC unroll 20
    for (size_t i = 0; i < 20; i++) {
        if (i < 4) {
            w[i] = (__m128i)hc_vec_swap(block[i], 16);
        } else {
            __m128i partial = _mm_sha1msg1_epu32(w[i % 4], w[(i + 1) % 4]) ^ w[(i + 2) % 4];

            w[i % 4] = _mm_sha1msg2_epu32(partial, w[(i + 3) % 4]);
        }
        __m128i input =
            i == 0 ? _mm_add_epi32(state->e, w[0]) : _mm_sha1nexte_epu32(previous, w[i % 4]);

        previous = abcd;
        abcd = four_rounds(abcd, input, i / 5);
    }
    state->e = _mm_sha1nexte_epu32(previous, state->e);
    state->abcd = _mm_add_epi32(state->abcd, abcd);
}

#include "vector_engine.h"

const hc_engine hc_sha1_sha_ni = {compress, one_pass};
