/*
 * The block function of SHA-256 and SHA-512 (FIPS 180-4 sections 6.2.2 and 6.4.2).
 *
 * It is included once, after these are defined:
 *
 *   word, ROUNDS, CONSTANTS
 *   WIDTH, LETTERED(name), NUMBERED(n)   a word's width in a vector, and registers of that size
 *   SUM0_1 to SUM1_3                     the three rotations of each sum, from the least up
 *   indexes, LOAD_INDEXES                for V_PICK; they include `swap`
 *   EXPAND, EXPAND_STEPS, NEXT_ROW       replaces w0, the oldest of 16 words' rows, with the next
 */

/* clang-format off */

/* ---- The rounds ---- */

/* Word t of the schedule, in the lane at which `rows` points. */
#define ADD_INPUT(x) \
    OP("add", N(x), N(t) "/ %c[row_len] * %c[row] + " N(t) "%% %c[row_len] * %c[word](" N(rows) ")")

/*
 * In a round h becomes T1, and then the new a. Ch is ((f ^ g) & e) ^ g, and Maj is
 * ((b ^ c) & (a ^ b)) ^ b. `maj` comes in as b ^ c, and x leaves as a ^ b, for the next round.
 * Each _ is a slot.
 */
#if HC_LANES == 2

#define SLOTS_A_ROUND "8"
#define ROUND(_) \
    _ ADD_INPUT(h)          COPY(x, f)            XOR(x, g) \
    _ AND(x, e)             ROTATED(y, e, SUM1_1) ROTATED(z, e, SUM1_2) \
    _ XOR(x, g)             XOR(y, z)             ADD(h, x) \
    _ ROTATED(x, e, SUM1_3) XOR(y, x)             ADD(h, y) \
    _ ADD(d, h)             ROTATED(y, a, SUM0_1) ROTATED(z, a, SUM0_2) \
    _ COPY(x, a)            XOR(y, z)             ROTATED(z, a, SUM0_3) \
    _ XOR(x, b)             XOR(y, z)             AND(maj, x) \
    _ XOR(maj, b)           ADD(h, y)             ADD(h, maj)

#else

/* Here a rotation overwrites its input, so nesting a sum's three saves two copies. */
#define SLOTS_A_ROUND "9"
#define ROUND(_) \
    _ COPY(y, e)                   COPY(x, f) \
    _ ROTATE(y, SUM1_3 "-" SUM1_2) XOR(y, e)                    ROTATE(y, SUM1_2 "-" SUM1_1) \
    _ COPY(z, a)                   ROTATE(z, SUM0_3 "-" SUM0_2) XOR(x, g) \
    _ XOR(y, e)                    AND(x, e)                    XOR(x, g) \
    _ XOR(z, a)                    ADD_INPUT(h)                 ADD(h, x) \
    _ ROTATE(y, SUM1_1)            COPY(x, a)                   ROTATE(z, SUM0_2 "-" SUM0_1) \
    _ XOR(x, b)                    AND(maj, x)                  ADD(h, y) \
    _ XOR(maj, b)                  XOR(z, a)                    ADD(d, h) \
    _ ROTATE(z, SUM0_1)            ADD(h, maj)                  ADD(h, z)

#endif

/* Sixteen rounds. The names move along and the values stay, and each ends where it began. */
#define TURN(slot) \
    LET(t, "0") \
    REPEAT("16 / %c[row_len]", \
        REPEAT("%c[row_len]", \
            ROUND(slot) \
            RENAME(old, h) RENAME(h, g) RENAME(g, f) RENAME(f, e) RENAME(e, d) \
            RENAME(d, c) RENAME(c, b) RENAME(b, a) RENAME(a, old) \
            RENAME(old, maj) RENAME(maj, x) RENAME(x, old) COUNT_UP(t)) \
        NEXT_ROW) \
    OP("add", N(rows), "$16 / %c[row_len] * %c[row]")

/* ---- Blocks ---- */

/* Adds the constants to w0, and leaves it in the row that is `ahead` words after round t's. */
#define HAND_OVER(step, ahead) \
    step(V_REPEAT(p, N(t) "/ %c[row_len] * 16(" N(k) ")")) \
    step(V_ADD(WIDTH, p, p, w0)) \
    step(V_STORE("(" N(t) "+" ahead ") / %c[row_len] * %c[row](" N(rows) ")", p))

#define EACH_WORD(op) \
    OP("mov", N(hash), "%[hash]") \
    op(a, 0) op(b, 1) op(c, 2) op(d, 3) op(e, 4) op(f, 5) op(g, 6) op(h, 7) \
    COPY(maj, b) XOR(maj, c)

UNSANITIZED HC_INLINE void absorb(hc_state *state, const uint8_t *first, const uint8_t *last)
{
    enum { ROW_LEN = 16 / sizeof(word) };
    row all_rows[ROUNDS / ROW_LEN], *rows = all_rows;
    const void *k = CONSTANTS, *index = indexes;
    /* No register is left for these. */
    const uint64_t hash = (uintptr_t)state, second_lane = (uintptr_t)rows->lane[HC_LANES - 1];
    const uint64_t last_k = (uintptr_t)(CONSTANTS + ROUNDS - 16);
    uint8_t more_blocks = last != first;

    __asm__ volatile(
        LET(a, NUMBERED(8)) LET(b, NUMBERED(9)) LET(c, NUMBERED(10)) LET(d, NUMBERED(11))
        LET(e, NUMBERED(12)) LET(f, NUMBERED(13)) LET(g, NUMBERED(14)) LET(h, NUMBERED(15))
        LET(maj, LETTERED(ax)) LET(x, LETTERED(cx)) LET(y, LETTERED(dx)) LET(z, LETTERED(bx))
        LET(rows, "%%rdi") LET(k, "%%rsi") VECTOR_NAMES
        /* These serve only between rounds. */
        LET(first, "%%rax") LET(last, "%%rcx") LET(hash, "%%rdx") LET(indexes, "%%rbx")
        LOAD_INDEXES

        /* The first 16 words are the block's own. */
        LET(t, "0")
        REPEAT("16 / %c[row_len]",
            V_LOAD(w0, N(t) "* %c[word]") V_PICK(w0, w0, swap) HAND_OVER(AT_ONCE, "0")
            NEXT_ROW LET(t, N(t) "+ %c[row_len]"))
        EACH_WORD(LOAD_WORD)

        /* The first block's rounds, but for the last 16, fill the rows a turn ahead. */
        LET(steps, EXPAND_STEPS "+ 3") LET(slots, SLOTS_A_ROUND "* %c[row_len]")
        BEGIN_SLOTS(EXPAND HAND_OVER(STEP, "16"))
        "1:\n"
        OP("add", N(k), "$16 * %c[word]")
        TURN(SLOT)
        OP("cmp", N(k), "%[last_k]")
        "jne 1b\n"
        END_SLOTS

        /* Those last 16, and then all of the second block's. k now counts the turns. */
        OP("mov", N(k), "$1")
        "2:\n"
        TURN("")
        "dec " N(k) "\n"
        "jnz 2b\n"
        EACH_WORD(ADD_TO_WORD)
#if HC_LANES == 2
        OP("mov", N(rows), "%[second_lane]")
        OP("mov", N(k), "%[turns]")
        "decb %[more_blocks]\n"
        "jz 2b\n"
#endif
        : "+&a"(first), "+&c"(last), "+&b"(index), "+&D"(rows), "+&S"(k),
          [more_blocks] "+m"(more_blocks)
        : [hash] "m"(hash), [second_lane] "m"(second_lane), [last_k] "m"(last_k),
          [turns] "n"(ROUNDS / 16), [word] "n"(sizeof(word)), [row] "n"(sizeof(row)),
          [row_len] "n"(ROW_LEN)
        : "rdx", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15", VECTOR_CLOBBERS, "cc",
          "memory");
}

/* clang-format on */
