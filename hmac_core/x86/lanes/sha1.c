/* SHA-1 (FIPS 180-4 section 6.1) for CPUs without the SHA extensions. */
#include "lanes.h"

enum { BLOCK_LEN = 64, STATE_LEN = 20, SHORT_LEN = 20, LITTLE_ENDIAN_LENGTH = false };

typedef hc_state regs;

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    const uint32_t *h = state->w32;

    return hc_vec_swap(i == 0 ? gather32(h) : (hc_vec)(hc_vec32){h[4]}, 4);
}

/* clang-format off */

/* ---- The schedule. Row i is words 4i to 4i + 3, and takes the place of w0. ---- */

static const uint8_t swap[16] = {3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12};

#define CONSTANT N(i) "/ 5 * 4(%[constants])"
#if HC_LANES == 2
#define LOAD_K OP("vpbroadcastd", N(k), CONSTANT)
#else
#define LOAD_K OP("movd", N(k), CONSTANT) OP("pshufd $0,", N(k), N(k))
#endif

#define HAND_OVER(step) \
    step(IF(N(i) "%% 5 == 0", LOAD_K) V_ADD("d", p, w0, k)) \
    step(V_STORE(N(i) "* %c[row](%[rows])", p))

/* A row's last word depends on its first, and is mended afterwards. */
#define EXPAND_EARLY \
    LET(steps, "13 + 2") \
    STEP(V_STRADDLE(w0, w4, w5, 8)) \
    STEP(V_RIGHT("dq", p, w7, 4)) \
    STEP(V_XOR(w0, w0, w4)) \
    STEP(V_XOR(p, p, w6)) \
    STEP(V_XOR(w0, w0, p)) \
    STEP(V_RIGHT("d", p, w0, 31)) \
    STEP(V_LEFT("dq", q, w0, 12)) \
    STEP(V_ADD("d", w0, w0, w0)) \
    STEP(V_XOR(w0, w0, p)) \
    STEP(V_RIGHT("d", p, q, 30)) \
    STEP(V_LEFT("d", q, q, 2)) \
    STEP(V_XOR(w0, w0, p)) \
    STEP(V_XOR(w0, w0, q)) \
    HAND_OVER(STEP)

/*
 * From word 32 on, the recurrence applied to itself has no such term:
 * W[t] = (W[t-6] ^ W[t-16] ^ W[t-28] ^ W[t-32]) <<< 2.
 */
#define EXPAND_LATE \
    LET(steps, "7 + 2") \
    STEP(V_XOR(w0, w0, w1)) \
    STEP(V_STRADDLE(p, w6, w7, 8)) \
    STEP(V_XOR(w0, w0, w4)) \
    STEP(V_XOR(w0, w0, p)) \
    STEP(V_RIGHT("d", p, w0, 30)) \
    STEP(V_LEFT("d", w0, w0, 2)) \
    STEP(V_XOR(w0, w0, p)) \
    HAND_OVER(STEP)

/* ---- The rounds ---- */

#define ADD_INPUT(x) \
    OP("add", N(x), N(t) "/ 4 * %c[row] + " N(t) "%% 4 * 4 + 16 * " N(lane) "(%[rows])")

/*
 * A round gets its f ready-made in `mix`, and b already rotated. While it adds them to e, it
 * makes the next round's f in a's register, and rotates a into `mix`. So each form is named for the
 * next round's f, of what are now a, b and c. Each _ is a slot.
 */
#if HC_LANES == 2

#define SLOTS_A_ROUND "2"
#define CHOICE(_) /* (a & b) ^ (~a & c) */ \
    ROTATED(x, a, "27") _ ADD_INPUT(e) AND_NOT(y, c, a) ADD(e, mix) ROTATED(mix, a, "2") \
    AND(a, b) XOR(a, y) ADD(e, x) _
#define PARITY(_) \
    _ ADD_INPUT(e) ADD(e, mix) ROTATED(x, a, "27") _ ROTATED(mix, a, "2") \
    XOR(a, b) XOR(a, c) ADD(e, x)
#define MAJORITY(_) /* (a & (b ^ c)) ^ (b & c) */ \
    ADD_INPUT(e) COPY(y, b) ROTATED(x, a, "27") XOR(y, c) _ ADD(e, mix) ROTATED(mix, a, "2") \
    AND(a, y) AND_NOT(y, b, y) ADD(e, x) XOR(a, y) _

#else

/* One copy of a serves both rotations: 27 and then 7 to the right make 30 to the left. */
#define SLOTS_A_ROUND "3"
#define CHOICE(_) /* (a & (b ^ c)) ^ c */ \
    _ ADD_INPUT(e) ADD(e, mix) COPY(mix, a) ROTATE(mix, "27") COPY(y, b) XOR(y, c) AND(a, y) \
    ADD(e, mix) ROTATE(mix, "7") _ XOR(a, c) _
#define PARITY(_) \
    ADD_INPUT(e) ADD(e, mix) _ COPY(mix, a) ROTATE(mix, "27") XOR(a, c) _ XOR(a, b) \
    ADD(e, mix) ROTATE(mix, "7") _
#define MAJORITY(_) /* ((a ^ b) & (b ^ c)) ^ b */ \
    COPY(y, b) _ ADD_INPUT(e) ADD(e, mix) _ COPY(mix, a) ROTATE(mix, "27") XOR(y, c) XOR(a, b) \
    ADD(e, mix) ROTATE(mix, "7") AND(a, y) XOR(a, b) _

#endif

/* With no f to make, this leaves a as it is. */
#define LAST_ROUND ADD_INPUT(e) ADD(e, mix) COPY(x, a) ROTATE(x, "27") ADD(e, x)

#define EACH_WORD(op) op(a, 0) op(b, 1) op(c, 2) op(d, 3) op(e, 4)

/* One block. The names move along, and the values stay. */
#define ROUNDS(slot) \
    COPY(mix, c) XOR(mix, d) AND(mix, b) XOR(mix, d) ROTATE(b, "2") \
    LET(t, "0") \
    REPEAT("20", \
        REPEAT("4", \
            LET(next_f, "(" N(t) "+ 1) / 20") \
            IF(N(next_f) "== 0", CHOICE(slot)) \
            IF(N(next_f) "%% 2 == 1", PARITY(slot)) \
            IF(N(next_f) "== 2", MAJORITY(slot)) \
            IF(N(next_f) "== 4", LAST_ROUND) \
            RENAME(old, e) RENAME(e, d) RENAME(d, c) RENAME(c, b) RENAME(b, mix) \
            RENAME(mix, a) RENAME(a, old) COUNT_UP(t)) \
        NEXT_OF_8 COUNT_UP(i)) \
    RENAME(old, b) RENAME(b, mix) RENAME(mix, old) /* the last round left b in place of an f */ \
    EACH_WORD(ADD_TO_WORD)

UNSANITIZED HC_INLINE void absorb(hc_state *state, const uint8_t *first, const uint8_t *last)
{
    row rows[20];

    __asm__ volatile(
        LET(a, "%%eax") LET(mix, "%%ebx") LET(b, "%%ecx") LET(c, "%%edx") LET(d, "%%esi")
        LET(e, "%%r8d") LET(x, "%%r9d") LET(y, "%%r10d")
        LET(hash, "%[hash]") LET(first, "%[first]") LET(last, "%[last]")
        VECTOR_NAMES LET(k, VECTOR(12)) V_REPEAT(swap, "%[swap]")

        /* The first 16 words are the block's own. */
        LET(i, "0")
        REPEAT("4",
            V_LOAD(w0, N(i) "* 16") V_PICK(w0, w0, swap) HAND_OVER(AT_ONCE) NEXT_OF_8 COUNT_UP(i))
        EACH_WORD(LOAD_WORD)

        /* The first block's rounds fill the rows, four ahead of those that they read. */
        LET(slots, SLOTS_A_ROUND "* 4")
        BEGIN_SLOTS(IF(N(i) "< 8", EXPAND_EARLY) IF(N(i) ">= 8 && " N(i) "< 20", EXPAND_LATE))
        LET(lane, "0") ROUNDS(SLOT)
        END_SLOTS
#if HC_LANES == 2
        OP("cmp", N(first), N(last))
        "je 1f\n"
        LET(lane, "1") ROUNDS("")
        "1:\n"
#endif
        :
        : [hash] "r"(state), [first] "r"(first), [last] "r"(last), [rows] "D"(rows),
          [constants] "r"(hc_sha1_k), [swap] "m"(swap), [word] "n"(4), [row] "n"(sizeof(row))
        : "rax", "rbx", "rcx", "rdx", "rsi", "r8", "r9", "r10", VECTOR_CLOBBERS, "cc", "memory");
}

/* clang-format on */

#include "engine.h"

const hc_engine LANES_ENGINE(sha1) = {compress, one_pass};
