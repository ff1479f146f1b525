/* SHA-256 (FIPS 180-4 section 6.2) for CPUs without the SHA extensions. */
#include "lanes.h"

enum { BLOCK_LEN = 64, STATE_LEN = 32, SHORT_LEN = 28, LITTLE_ENDIAN_LENGTH = false, ROUNDS = 64 };

typedef hc_state regs;
typedef uint32_t word;
typedef lanes32 words;

#define WORDS_OF(state) ((state)->w32)
#define CONSTANTS hc_sha256_k

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    return hc_vec_swap(gather32(state->w32 + 4 * i), 4);
}

#define ROTR hc_rotr32
static const unsigned sum0_by[] = {2, 13, 22}, sum1_by[] = {6, 11, 25};

/*
 * A row's upper two words depend on its lower two, so each half gets its sigma1 in turn. That
 * takes each word twice over, for then a 64-bit shift rotates it.
 */
HC_INLINE void expand(words w[4], size_t i, size_t step, words *x, words *y)
{
    enum { Z = 0xff };
    const hc_vec to_lower = {0, 1, 2, 3, 8, 9, 10, 11, Z, Z, Z, Z, Z, Z, Z, Z};
    const hc_vec to_upper = {Z, Z, Z, Z, Z, Z, Z, Z, 0, 1, 2, 3, 8, 9, 10, 11};
    const words newest = w[(i + 3) % 4];

    switch (step) {
    case 0:
        VECTOR_SET(*x, LANES_STRADDLE(w[i], w[(i + 1) % 4], 4));
        VECTOR_SET(w[i], w[i] + LANES_STRADDLE(w[(i + 2) % 4], newest, 4));
        break;
    case 1: /* sigma0 */
        VECTOR_SET(*y, *x >> 3 ^ *x >> 7 ^ *x << 25);
        break;
    case 2:
        VECTOR_SET(w[i], w[i] + (*y ^ *x >> 18 ^ *x << 14));
        break;
    case 3: /* sigma1 */
    case 5:
        *x = (words)(step == 3 ? LANES_OP(shuffle_epi32)((lanes)newest, _MM_SHUFFLE(3, 3, 2, 2))
                               : LANES_OP(shuffle_epi32)((lanes)w[i], _MM_SHUFFLE(1, 1, 0, 0)));
        VECTOR_SET(*y, (words)((lanes64)*x >> 17 ^ (lanes64)*x >> 19));
        break;
    default:
        VECTOR_SET(w[i], w[i] + (words)lanes_pick((lanes)(*y ^ *x >> 10),
                                                  step == 4 ? to_lower : to_upper));
    }
}

#include "sha2.h"

#include "engine.h"

const hc_engine LANES_ENGINE(sha256) = {compress, one_pass};
