/* SHA-256 (FIPS 180-4 section 6.2) for CPUs without the SHA extensions. */
#include "lanes.h"

enum { BLOCK_LEN = 64, STATE_LEN = 32, SHORT_LEN = 28, LITTLE_ENDIAN_LENGTH = false, ROUNDS = 64 };

typedef hc_state regs;
typedef uint32_t word;

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    return hc_vec_swap(gather32(state->w32 + 4 * i), 4);
}

#define CONSTANTS hc_sha256_k
#define WIDTH "d"
#define LETTERED(name) "%%e" #name
#define NUMBERED(n) "%%r" #n "d"
#define SUM0_1 "2"
#define SUM0_2 "13"
#define SUM0_3 "22"
#define SUM1_1 "6"
#define SUM1_2 "11"
#define SUM1_3 "25"

/* clang-format off */

enum { Z = 0xff };
static const uint8_t indexes[][16] = {
    {3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12},
    {0, 1, 2, 3, 8, 9, 10, 11, Z, Z, Z, Z, Z, Z, Z, Z},
    {Z, Z, Z, Z, Z, Z, Z, Z, 0, 1, 2, 3, 8, 9, 10, 11},
};
#define LOAD_INDEXES \
    LET(to_lower, VECTOR(12)) LET(to_upper, VECTOR(13)) V_REPEAT(swap, "(" N(indexes) ")") \
    V_REPEAT(to_lower, "16(" N(indexes) ")") V_REPEAT(to_upper, "32(" N(indexes) ")")

/* Takes two words of a row twice over, for then a 64-bit shift rotates them. */
#define ADD_SIGMA1(from, doubled, place) \
    STEP(V_MOVE("pshufd $" doubled ",", N(p), N(from))) \
    STEP(V_RIGHT("q", q, p, 17)) \
    STEP(V_RIGHT("q", r, p, 19)) \
    STEP(V_RIGHT("d", p, p, 10)) \
    STEP(V_XOR(q, q, r)) \
    STEP(V_XOR(p, p, q)) \
    STEP(V_PICK(p, p, place)) \
    STEP(V_ADD("d", w0, w0, p))

/* A row's upper two words depend on its lower two, so each half gets its sigma1 in turn. */
#define EXPAND_STEPS "29"
#define EXPAND \
    STEP(V_STRADDLE(p, w0, w1, 4)) \
    STEP(V_STRADDLE(q, w2, w3, 4)) \
    STEP(V_ADD("d", w0, w0, q)) \
    STEP(V_RIGHT("d", q, p, 7)) /* sigma0 */ \
    STEP(V_LEFT("d", r, p, 14)) \
    STEP(V_RIGHT("d", p, p, 3)) \
    STEP(V_XOR(p, p, q)) \
    STEP(V_RIGHT("d", q, q, 18 - 7)) \
    STEP(V_XOR(p, p, r)) \
    STEP(V_LEFT("d", r, r, 25 - 14)) \
    STEP(V_XOR(p, p, q)) \
    STEP(V_XOR(p, p, r)) \
    STEP(V_ADD("d", w0, w0, p)) \
    ADD_SIGMA1(w3, "0xfa", to_lower) \
    ADD_SIGMA1(w0, "0x50", to_upper)

#define NEXT_ROW NEXT_OF_4

/* clang-format on */

#include "sha2.h"

#include "engine.h"

const hc_engine LANES_ENGINE(sha256) = {compress, one_pass};
