/* SHA-512 (FIPS 180-4 section 6.4). */
#include "lanes.h"

enum { BLOCK_LEN = 128, STATE_LEN = 64, SHORT_LEN = 48, LITTLE_ENDIAN_LENGTH = false, ROUNDS = 80 };

typedef hc_state regs;
typedef uint64_t word;
typedef lanes64 words;

#define WORDS_OF(state) ((state)->w64)
#define CONSTANTS hc_sha512_k

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    uint64_t first = state->w64[2 * i], second = state->w64[2 * i + 1];

    /* One wide load of two recent narrow stores would stall. */
    HC_OPAQUE(first);
    return hc_vec_swap((hc_vec)(hc_vec64){first, second}, 8);
}

#define ROTR hc_rotr64
static const unsigned sum0_by[] = {28, 34, 39}, sum1_by[] = {14, 18, 41};

HC_INLINE void expand(words w[8], size_t i, size_t step, words *x, words *y)
{
    const hc_vec by_8 = {1, 2, 3, 4, 5, 6, 7, 0, 9, 10, 11, 12, 13, 14, 15, 8};
    const words newest = w[(i + 7) % 8];

    switch (step) {
    case 0:
        VECTOR_SET(*x, LANES_STRADDLE(w[i], w[(i + 1) % 8], 8));
        VECTOR_SET(w[i], w[i] + LANES_STRADDLE(w[(i + 4) % 8], w[(i + 5) % 8], 8));
        break;
    case 1: /* sigma0 */
        VECTOR_SET(*y, (words)lanes_pick((lanes)*x, by_8) ^ *x >> 1);
        break;
    case 2:
        VECTOR_SET(*y, *y ^ *x << 63);
        break;
    case 3:
        VECTOR_SET(w[i], w[i] + (*y ^ *x >> 7));
        break;
    case 4: /* sigma1, as a tree, since each row waits for the one before */
        VECTOR_SET(*x, newest >> 19 ^ newest << 45);
        break;
    case 5:
        VECTOR_SET(*y, newest >> 61 ^ newest << 3);
        break;
    default:
        VECTOR_SET(w[i], w[i] + (*x ^ newest >> 6 ^ *y));
    }
}

#include "sha2.h"

#include "engine.h"

const hc_engine LANES_ENGINE(sha512) = {compress, one_pass};
