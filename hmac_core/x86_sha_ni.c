/* SHA-1 and SHA-256 with the x86 SHA extensions. */
#include "internal.h"

#include <immintrin.h>

#define TARGET __attribute__((target("sha,ssse3,sse4.1")))

TARGET static void sha1_compress(hc_state *state, const uint8_t *blocks, size_t count)
{
    const __m128i reverse = _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    __m128i abcd = _mm_shuffle_epi32(_mm_loadu_si128((const void *)state->w32), 0x1b);
    __m128i e = _mm_set_epi32((int)state->w32[4], 0, 0, 0);

    for (; count > 0; count--, blocks += 64) {
        __m128i w[4], now = abcd, before = abcd;

#pragma GCC unroll 20
        for (size_t i = 0; i < 20; i++) {
            if (i < 4) {
                w[i] = _mm_shuffle_epi8(_mm_loadu_si128((const void *)(blocks + 16 * i)), reverse);
            } else {
                __m128i sum = _mm_sha1msg1_epu32(w[i % 4], w[(i + 1) % 4]) ^ w[(i + 2) % 4];

                w[i % 4] = _mm_sha1msg2_epu32(sum, w[(i + 3) % 4]);
            }
            __m128i input = i == 0 ? _mm_add_epi32(e, w[0]) : _mm_sha1nexte_epu32(before, w[i % 4]);

            before = now;
            now = i < 5    ? _mm_sha1rnds4_epu32(now, input, 0)
                  : i < 10 ? _mm_sha1rnds4_epu32(now, input, 1)
                  : i < 15 ? _mm_sha1rnds4_epu32(now, input, 2)
                           : _mm_sha1rnds4_epu32(now, input, 3);
        }
        e = _mm_sha1nexte_epu32(before, e);
        abcd = _mm_add_epi32(abcd, now);
    }
    _mm_storeu_si128((void *)state->w32, _mm_shuffle_epi32(abcd, 0x1b));
    state->w32[4] = (uint32_t)_mm_extract_epi32(e, 3);
}

TARGET static void sha256_compress(hc_state *state, const uint8_t *blocks, size_t count)
{
    const __m128i swap = _mm_set_epi8(12, 13, 14, 15, 8, 9, 10, 11, 4, 5, 6, 7, 0, 1, 2, 3);
    __m128i lo = _mm_loadu_si128((const void *)state->w32),
            hi = _mm_loadu_si128((const void *)(state->w32 + 4));
    __m128i abef = _mm_shuffle_epi32(_mm_unpacklo_epi64(hi, lo), 0xb1);
    __m128i cdgh = _mm_shuffle_epi32(_mm_unpackhi_epi64(hi, lo), 0xb1);

    for (; count > 0; count--, blocks += 64) {
        __m128i w[4], x = abef, y = cdgh;

#pragma GCC unroll 16
        for (size_t i = 0; i < 16; i++) {
            if (i < 4) {
                w[i] = _mm_shuffle_epi8(_mm_loadu_si128((const void *)(blocks + 16 * i)), swap);
            } else {
                __m128i sum = _mm_add_epi32(_mm_sha256msg1_epu32(w[i % 4], w[(i + 1) % 4]),
                                            _mm_alignr_epi8(w[(i + 3) % 4], w[(i + 2) % 4], 4));

                w[i % 4] = _mm_sha256msg2_epu32(sum, w[(i + 3) % 4]);
            }
            __m128i input =
                _mm_add_epi32(w[i % 4], _mm_loadu_si128((const void *)(hc_sha256_k + 4 * i)));

            y = _mm_sha256rnds2_epu32(y, x, input);
            x = _mm_sha256rnds2_epu32(x, y, _mm_shuffle_epi32(input, 0x0e));
        }
        abef = _mm_add_epi32(abef, x);
        cdgh = _mm_add_epi32(cdgh, y);
    }
    _mm_storeu_si128((void *)state->w32, _mm_shuffle_epi32(_mm_unpackhi_epi64(abef, cdgh), 0xb1));
    _mm_storeu_si128((void *)(state->w32 + 4),
                     _mm_shuffle_epi32(_mm_unpacklo_epi64(abef, cdgh), 0xb1));
}

const hc_engine hc_sha1_sha_ni = {.compress = sha1_compress};
const hc_engine hc_sha256_sha_ni = {.compress = sha256_compress};
