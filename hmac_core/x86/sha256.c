/* SHA-256 with the x86 SHA extensions, which keep the first word in the highest lane. */
#define HC_TARGET "sha,sse4.1"
#include "vector.h"

enum { BLOCK_LEN = 64, STATE_LEN = 32, SHORT_LEN = 28, LITTLE_ENDIAN_LENGTH = false };

typedef struct {
    __m128i abef, cdgh;
} regs;

HC_INLINE __m128i swap_pairs(__m128i words)
{
    return _mm_shuffle_epi32(words, _MM_SHUFFLE(2, 3, 0, 1));
}

HC_INLINE regs load_state(const hc_state *state)
{
    const __m128i abcd = (__m128i)hc_vec_load(state->w32);
    const __m128i efgh = (__m128i)hc_vec_load(state->w32 + 4);

    return (regs){swap_pairs(_mm_unpacklo_epi64(efgh, abcd)),
                  swap_pairs(_mm_unpackhi_epi64(efgh, abcd))};
}

/* From the lowest lane up: B A D C, or F E H G. */
HC_INLINE __m128i half(const regs *state, size_t i)
{
    return i == 0 ? _mm_unpackhi_epi64(state->abef, state->cdgh)
                  : _mm_unpacklo_epi64(state->abef, state->cdgh);
}

HC_INLINE void store_state(hc_state *to, const regs *state)
{
    hc_vec_store(to->w32, (hc_vec)swap_pairs(half(state, 0)));
    hc_vec_store(to->w32 + 4, (hc_vec)swap_pairs(half(state, 1)));
}

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    return hc_vec_swap((hc_vec)half(state, i), 8);
}

HC_INLINE void absorb(regs *state, const hc_vec block[4])
{
    __m128i w[4], abef = state->abef, cdgh = state->cdgh;

#pragma GCC unroll 16
    for (size_t i = 0; i < 16; i++) {
        if (i < 4) {
            w[i] = (__m128i)hc_vec_swap(block[i], 4);
        } else {
            __m128i partial = _mm_add_epi32(_mm_sha256msg1_epu32(w[i % 4], w[(i + 1) % 4]),
                                            _mm_alignr_epi8(w[(i + 3) % 4], w[(i + 2) % 4], 4));

            w[i % 4] = _mm_sha256msg2_epu32(partial, w[(i + 3) % 4]);
        }
        __m128i input = _mm_add_epi32(w[i % 4], (__m128i)hc_vec_load(hc_sha256_k + 4 * i));

        /* Two rounds turn ABEF into CDGH, so the names trade places and then trade back. */
        cdgh = _mm_sha256rnds2_epu32(cdgh, abef, input);
        abef = _mm_sha256rnds2_epu32(abef, cdgh, _mm_shuffle_epi32(input, _MM_SHUFFLE(0, 0, 3, 2)));
    }
    state->abef = _mm_add_epi32(state->abef, abef);
    state->cdgh = _mm_add_epi32(state->cdgh, cdgh);
}

#include "vector_engine.h"

const hc_engine hc_sha256_sha_ni = {compress, one_pass};
