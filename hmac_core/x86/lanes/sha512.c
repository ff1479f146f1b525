/* SHA-512 (FIPS 180-4 section 6.4). */
#include "lanes.h"

enum { BLOCK_LEN = 128, STATE_LEN = 64, SHORT_LEN = 48, LITTLE_ENDIAN_LENGTH = false, ROUNDS = 80 };

typedef hc_state regs;
typedef uint64_t word;

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    uint64_t first = state->w64[2 * i], second = state->w64[2 * i + 1];

    /* One wide load of two recent narrow stores would stall. */
    HC_OPAQUE(first);
    return hc_vec_swap((hc_vec)(hc_vec64){first, second}, 8);
}

#define CONSTANTS hc_sha512_k
#define WIDTH "q"
#define LETTERED(name) "%%r" #name
#define NUMBERED(n) "%%r" #n
#define SUM0_1 "28"
#define SUM0_2 "34"
#define SUM0_3 "39"
#define SUM1_1 "14"
#define SUM1_2 "18"
#define SUM1_3 "41"

/* clang-format off */

static const uint8_t indexes[][16] = {
    {7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8},
    {1, 2, 3, 4, 5, 6, 7, 0, 9, 10, 11, 12, 13, 14, 15, 8},
};
#define LOAD_INDEXES \
    LET(by_8, VECTOR(12)) V_REPEAT(swap, "(" N(indexes) ")") V_REPEAT(by_8, "16(" N(indexes) ")")

#define EXPAND_STEPS "21"
#define EXPAND \
    STEP(V_STRADDLE(p, w0, w1, 8)) \
    STEP(V_STRADDLE(q, w4, w5, 8)) \
    STEP(V_ADD("q", w0, w0, q)) \
    STEP(V_RIGHT("q", q, p, 1)) /* sigma0 */ \
    STEP(V_LEFT("q", r, p, 63)) \
    STEP(V_PICK(p, p, by_8)) \
    STEP(V_XOR(r, r, q)) \
    STEP(V_RIGHT("q", q, q, 7 - 1)) \
    STEP(V_XOR(p, p, r)) \
    STEP(V_XOR(p, p, q)) \
    STEP(V_ADD("q", w0, w0, p)) \
    STEP(V_RIGHT("q", p, w7, 19)) /* sigma1: a tree, as each row waits for the one before */ \
    STEP(V_LEFT("q", q, w7, 45)) \
    STEP(V_XOR(p, p, q)) \
    STEP(V_RIGHT("q", q, w7, 61)) \
    STEP(V_LEFT("q", r, w7, 3)) \
    STEP(V_XOR(q, q, r)) \
    STEP(V_RIGHT("q", r, w7, 6)) \
    STEP(V_XOR(p, p, r)) \
    STEP(V_XOR(p, p, q)) \
    STEP(V_ADD("q", w0, w0, p))

#define NEXT_ROW NEXT_OF_8

/* clang-format on */

#include "sha2.h"

#include "engine.h"

const hc_engine LANES_ENGINE(sha512) = {compress, one_pass};
