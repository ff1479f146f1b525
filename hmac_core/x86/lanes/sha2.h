/*
 * The rounds that SHA-256 and SHA-512 share (FIPS 180-4 sections 6.2.2 and 6.4.2).
 *
 * It is included once, after these are defined:
 *
 *   word, words          one word, and HC_LANES lanes of them
 *   ROUNDS, CONSTANTS, WORDS_OF(state), ROTR(x, n)
 *   sum0_by, sum1_by     the three rotations of each, from the least up
 *   void expand(words w[], size_t i, size_t step, words *x, words *y);
 *
 * A row is one lane's worth of the schedule, and w[] holds the last 16 words. expand() replaces
 * the oldest row, w[i], with the next, in steps 0 to 6. It carries x and y from step to step.
 */

enum { ROW_LEN = 16 / sizeof(word), WINDOW = 16 / ROW_LEN, TURN = 16 * HC_LANES };

/* ---- The vector unit ---- */

typedef struct {
    words w[WINDOW], x, y, k;
    const word *constants; /* for w[] */
} schedule;

HC_INLINE words constants_for(const schedule *next, size_t i)
{
    return (words)lanes_repeat(hc_vec_load(next->constants + ROW_LEN * i));
}

/*
 * Its work during one quarter of round t, if any: in larger lumps it holds up the rounds. Rounds
 * 1 to 16 fill the rows for rounds 16 to 31.
 */
HC_INLINE void meanwhile(schedule *next, word *rows, size_t t, size_t quarter)
{
    enum { STEPS = 8, QUARTERS_A_STEP = 4 * ROW_LEN / STEPS };
    const size_t i = (t - 1) / ROW_LEN, step = ((t - 1) % ROW_LEN * 4 + quarter) / QUARTERS_A_STEP;

    if (next == NULL || quarter % QUARTERS_A_STEP != 0) {
        return;
    }
    if (step == 0) { /* between rounds, a register is free for the address */
        VECTOR_SET(next->k, constants_for(next, i));
    }
    if (step < STEPS - 1) {
        expand(next->w, i, step, &next->x, &next->y);
    } else {
        lanes_hand_over((lanes *)rows + WINDOW + i, (lanes)(next->w[i] + next->k));
    }
}

/* ---- The rounds ---- */

/*
 * The names A to H move along v[], and the values stay. A round leaves T2 out of the new a, and
 * the next adds it. So each round is two chains, neither of which waits for the other.
 */
typedef struct {
    word v[8];
    word c_xor_d; /* the round before had it as b ^ c */
} working;

enum { A, B, C, D, E, F, G, H };

HC_INLINE word *named(working *s, size_t name, size_t t)
{
    return &s->v[(name - t) % 8];
}

/* Holds each value to one register. Otherwise gcc moves them about, and spills. */
HC_INLINE void pin(word v[8])
{
    register word v0 __asm__("r8") = v[0], v1 __asm__("r9") = v[1], v2 __asm__("r10") = v[2];
    register word v3 __asm__("r11") = v[3], v4 __asm__("r12") = v[4], v5 __asm__("r13") = v[5];
    register word v6 __asm__("r14") = v[6], v7 __asm__("r15") = v[7];

    __asm__ volatile(""
                     : "+r"(v0), "+r"(v1), "+r"(v2), "+r"(v3), "+r"(v4), "+r"(v5), "+r"(v6),
                       "+r"(v7));
    v[0] = v0, v[1] = v1, v[2] = v2, v[3] = v3, v[4] = v4, v[5] = v5, v[6] = v6, v[7] = v7;
}

HC_INLINE word *input_of(word *rows, size_t t)
{
    return &rows[t / ROW_LEN * ROW_LEN * HC_LANES + t % ROW_LEN];
}

/* Gives d the T1 that h holds, unless the block's rounds are over. */
HC_INLINE void make_e(working *s, size_t t)
{
    if (t != ROUNDS) {
        ADD(*named(s, D, t), *named(s, H, t));
    }
}

/*
 * add_t1() makes h round t's T1. add_t2() adds to a the T2 of the round before, and calls
 * make_e() on its way. They come in one form for BMI and one for CPUs without it.
 */
#if HC_LANES == 2

HC_INLINE word rotated(word x, unsigned by)
{
    const word result = ROTR(x, by);

    READY(result);
    return result;
}

HC_INLINE void add_t1(working *s, word *rows, size_t t, schedule *next)
{
    const word e = *named(s, E, t), g = *named(s, G, t);
    word *h = named(s, H, t), chosen = *named(s, F, t);

    meanwhile(next, rows, t, 0);
    word sum1 = rotated(e, sum1_by[0]);
    const word second = rotated(e, sum1_by[1]);

    ADD_LOADED(*h, *input_of(rows, t));
    AND(chosen, e);
    ADD(*h, chosen);
    const word third = rotated(e, sum1_by[2]);

    meanwhile(next, rows, t, 1);
    XOR(sum1, second);
    XOR(sum1, third);
    ADD(*h, ~e & g);
    ADD(*h, sum1);
}

HC_INLINE void add_t2(working *s, word *rows, size_t t, schedule *next)
{
    const word b = *named(s, B, t), c = *named(s, C, t);
    word *a = named(s, A, t), majority = s->c_xor_d, sum0 = rotated(b, sum0_by[0]);

    meanwhile(next, rows, t, 2);
    s->c_xor_d = b;
    XOR(s->c_xor_d, c);
    AND(majority, s->c_xor_d);
    XOR(sum0, rotated(b, sum0_by[1]));
    XOR(majority, c);

    meanwhile(next, rows, t, 3);
    make_e(s, t);
    XOR(sum0, rotated(b, sum0_by[2]));
    ADD(*a, majority);
    ADD(*a, sum0);
}

#else

/* The XOR of x under three rotations. Each overwrites its input, so nesting saves two copies. */
HC_INLINE word sum(word x, const unsigned by[3])
{
    word nested = ROTR(x, by[2] - by[1]);

    XOR(nested, x);
    nested = ROTR(nested, by[1] - by[0]);
    XOR(nested, x);
    return ROTR(nested, by[0]);
}

HC_INLINE void add_t1(working *s, word *rows, size_t t, schedule *next)
{
    const word e = *named(s, E, t), g = *named(s, G, t);
    word *h = named(s, H, t), chosen = *named(s, F, t);

    meanwhile(next, rows, t, 0);
    XOR(chosen, g);
    AND(chosen, e);
    XOR(chosen, g);
    ADD_LOADED(*h, *input_of(rows, t));
    ADD(*h, chosen);
    meanwhile(next, rows, t, 1);
    ADD(*h, sum(e, sum1_by));
}

HC_INLINE void add_t2(working *s, word *rows, size_t t, schedule *next)
{
    const word b = *named(s, B, t), c = *named(s, C, t);
    word *a = named(s, A, t), majority = s->c_xor_d;

    make_e(s, t);
    meanwhile(next, rows, t, 2);
    s->c_xor_d = b;
    XOR(s->c_xor_d, c);
    AND(majority, s->c_xor_d);
    XOR(majority, c);
    ADD(*a, majority);
    meanwhile(next, rows, t, 3);
    ADD(*a, sum(b, sum0_by));
}

#endif

/* Rounds `from` to `to`, counted from `rows`, which may point into either lane. */
HC_INLINE void run(working *s, word *rows, size_t from, size_t to, schedule *next)
{
#pragma GCC unroll 16
    for (size_t t = from; t <= to; t++) {
        pin(s->v);
        add_t1(s, rows, t, next);
        if (t > 0) {
            add_t2(s, rows, t, next);
        } else {
            make_e(s, t);
            s->c_xor_d = *named(s, B, t) ^ *named(s, C, t);
        }
    }
    pin(s->v);
}

/* ---- Blocks ---- */

HC_INLINE working start(const hc_state *state)
{
    const word *hash = WORDS_OF(state);

    return (working){{hash[0], hash[1], hash[2], hash[3], hash[4], hash[5], hash[6], hash[7]}, 0};
}

HC_INLINE void end_block(working *s, word *hash)
{
    add_t2(s, NULL, ROUNDS, NULL);
    NOW(hash); /* it is read again, not kept on the stack */
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        ADD_LOADED(s->v[i], hash[i]);
        hash[i] = s->v[i];
    }
}

/* Fills the rows, and runs the first block's rounds up to the last 15. Returns their rows. */
HC_INLINE word *expanding_rounds(working *s, word *rows, const uint8_t *first, const uint8_t *last)
{
    schedule next = {.constants = CONSTANTS};

    NOW(next.constants); /* or the first ones would be kept from block to block, on the stack */
#pragma GCC unroll 8
    for (size_t i = 0; i < WINDOW; i++) {
        VECTOR_SET(next.w[i], (words)lanes_load(first, last, i, sizeof(word)));
        lanes_hand_over((lanes *)rows + i, (lanes)(next.w[i] + constants_for(&next, i)));
    }
    run(s, rows, 0, 0, NULL);
    do {
        /* Or gcc carries terms from turn to turn, in more registers than there are. */
#pragma GCC unroll 8
        for (size_t i = 0; i < WINDOW; i++) {
            VECTOR_NOW(next.w[i]);
        }
        NOW(rows);
        next.constants += 16;
        run(s, rows, 1, 16, &next);
        NOW(rows);
        rows += TURN;
    } while (next.constants < CONSTANTS + ROUNDS - 16);
    return rows;
}

/* The second block's rounds share their code with the last of the first block's. */
HC_INLINE void absorb(working *s, hc_state *state, const uint8_t *first, const uint8_t *last)
{
    _Alignas(lanes) word rows[ROUNDS * HC_LANES];
    word *from = expanding_rounds(s, rows, first, last);

    for (bool another = HC_LANES == 2 && last != first;; another = false) {
        for (;; from += TURN) {
            run(s, from, 1, 15, NULL);
            if (HC_LANES == 1 || from >= rows + (size_t)(ROUNDS - 16) * HC_LANES) {
                break;
            }
            run(s, from, 16, 16, NULL);
        }
        end_block(s, WORDS_OF(state));
        if (!another) {
            return;
        }
        from = rows + ROW_LEN;
        run(s, from, 0, 0, NULL);
    }
}
