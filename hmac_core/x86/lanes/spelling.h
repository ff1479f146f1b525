/*
 * How the block functions in this folder are spelt. Their speed depends on the count and the order
 * of their instructions, and compilers add 3 to 7% of copies and spills to rounds written in C.
 * So each is one asm statement, in which every macro below gives one instruction, result first.
 * Measure any change of order: on Zen 3 it moves the rate by up to a tenth.
 */
#ifndef HMAC_CORE_SPELLING_H
#define HMAC_CORE_SPELLING_H

/* clang-format off */

/* ---- The assembler's own work. A name stands for a register or a number, until given anew. ---- */

#define N(name)             ".L" #name
#define LET(name, value)    ".set " N(name) ", " value "\n"
#define RENAME(name, was)   LET(name, N(was))
#define COUNT_UP(name)      LET(name, N(name) "+ 1")
#define REPEAT(count, text) ".rept " count "\n" text ".endr\n"
#define IF(test, text)      ".if " test "\n" text ".endif\n"
#define OP(op, x, y)        op " " y ", " x "\n"

/* ---- General registers ---- */

#define COPY(x, y)          OP("mov", N(x), N(y))
#define ADD(x, y)           OP("add", N(x), N(y))
#define AND(x, y)           OP("and", N(x), N(y))
#define XOR(x, y)           OP("xor", N(x), N(y))
#define ROTATE(x, by)       OP("ror", N(x), "$" by)              /* to the right */
#define ROTATED(x, y, by)   OP("rorx $" by ",", N(x), N(y))      /* needs BMI2 */
#define AND_NOT(x, y, z)    OP("andn " N(y) ",", N(x), N(z))     /* y & ~z; needs BMI1 */

/* Word i of the chaining state, at which `hash` points. */
#define IN_HASH(i)          #i "* %c[word](" N(hash) ")"
#define LOAD_WORD(x, i)     OP("mov", N(x), IN_HASH(i))
#define ADD_TO_WORD(x, i)   OP("add", N(x), IN_HASH(i)) OP("mov", IN_HASH(i), N(x))

/* ---- Vectors. Without AVX, x is first made a copy of y, so it must not be z. ---- */

#if HC_LANES == 2
#define VECTOR(number)      "%%ymm" #number
#define V_OP(op, x, y, z)   OP("v" op " " z ",", N(x), N(y))
#define V_MOVE(op, x, y)    OP("v" op, x, y)
#define V_REPEAT(x, from)   OP("vbroadcasti128", N(x), from)
/* From the blocks at `first` and `last`. */
#define V_LOAD(x, at)       OP("vmovdqu", "%%xmm15", at "(" N(first) ")") \
                            OP("vinserti128 $1, " at "(" N(last) "),", N(x), "%%ymm15")
#else
#define VECTOR(number)      "%%xmm" #number
#define V_OP(op, x, y, z)   ".ifnc " #x "," #y "\n" OP("movdqa", N(x), N(y)) ".endif\n" \
                            OP(op, N(x), z)
#define V_MOVE(op, x, y)    OP(op, x, y)
#define V_REPEAT(x, from)   OP("movdqu", N(x), from)
#define V_LOAD(x, at)       OP("movdqu", N(x), at "(" N(first) ")")
#endif

/* A width is "d" for 32 bits, "q" for 64, or "dq" for a lane, which shifts by octets. */
#define V_ADD(width, x, y, z)    V_OP("padd" width, x, y, N(z))
#define V_LEFT(width, x, y, by)  V_OP("psll" width, x, y, "$" #by)
#define V_RIGHT(width, x, y, by) V_OP("psrl" width, x, y, "$" #by)
#define V_XOR(x, y, z)           V_OP("pxor", x, y, N(z))
#define V_PICK(x, y, index)      V_OP("pshufb", x, y, N(index))
#define V_STORE(to, x)           V_MOVE("movdqa", to, N(x))
/* In each lane, the 16 octets that start `octets` into `low` and run on into `high`. */
#define V_STRADDLE(x, low, high, octets) V_OP("palignr $" #octets ",", x, high, N(low))

/* w0 and up are the latest rows, oldest first. p, q and r are scratch; `swap` makes big-endian. */
#define VECTOR_NAMES \
    LET(w0, VECTOR(0)) LET(w1, VECTOR(1)) LET(w2, VECTOR(2)) LET(w3, VECTOR(3)) \
    LET(w4, VECTOR(4)) LET(w5, VECTOR(5)) LET(w6, VECTOR(6)) LET(w7, VECTOR(7)) \
    LET(p, VECTOR(8)) LET(q, VECTOR(9)) LET(r, VECTOR(10)) LET(swap, VECTOR(11))
#define VECTOR_CLOBBERS \
    "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", \
    "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"

/* Once w0 has been made the newest of four rows, or of eight, the names move along. */
#define NEXT_OF_4 RENAME(old, w0) RENAME(w0, w1) RENAME(w1, w2) RENAME(w2, w3) RENAME(w3, old)
#define NEXT_OF_8 \
    NEXT_OF_4 RENAME(w3, w4) RENAME(w4, w5) RENAME(w5, w6) RENAME(w6, w7) RENAME(w7, old)

/*
 * ---- Spreading ----
 *
 * In lumps, vector work holds up the rounds. So the making of a row is written as `steps` STEPs,
 * and that row's rounds leave `slots` slots. Each SLOT gives its even share of the steps.
 */
#define STEP(text) IF(N(step) "*" N(slots) "/" N(steps) "==" N(slot), text) COUNT_UP(step)
#define AT_ONCE(text) text
#define BEGIN_SLOTS(steps) \
    ".macro hc_slot\n" \
    LET(step, "0") steps LET(slot, "(" N(slot) "+ 1) %% " N(slots)) \
    ".endm\n" LET(slot, "0")
#define SLOT "hc_slot\n"
#define END_SLOTS ".purgem hc_slot\n"

/* clang-format on */

#ifdef __clang__
#pragma clang diagnostic ignored "-Woverlength-strings"
#endif

#endif
