/* SHA-1 (FIPS 180-4 section 6.1) for CPUs without the SHA extensions. */
#include "lanes.h"

enum { BLOCK_LEN = 64, STATE_LEN = 20, SHORT_LEN = 20, LITTLE_ENDIAN_LENGTH = false };

/* A row is four words of the schedule. */
enum { ROWS = 20 };

typedef hc_state regs;

typedef struct {
    uint32_t v[5];
} working;

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    const uint32_t *h = state->w32;

    return hc_vec_swap(i == 0 ? gather32(h) : (hc_vec)(hc_vec32){h[4]}, 4);
}

HC_INLINE lanes32 rotl(lanes32 x, unsigned n)
{
    return x << n | x >> (32 - n);
}

/*
 * Makes row i from the eight before it in w[], in steps 0 to 2. A row's last word depends on its
 * first, and is mended afterwards. From word 32 on, the recurrence applied to itself has no such
 * term: W[t] = (W[t-6] ^ W[t-16] ^ W[t-28] ^ W[t-32]) <<< 2.
 */
HC_INLINE void expand(lanes32 w[8], size_t i, size_t step, lanes32 *sum)
{
    const lanes32 zero = {0};
    lanes32 *row = &w[i % 8];

    if (step == 0 && i < 8) {
        VECTOR_SET(*sum, w[i - 4] ^ LANES_STRADDLE(w[i - 4], w[i - 3], 8) ^ w[i - 2]);
    } else if (step == 1 && i < 8) {
        *sum ^= LANES_STRADDLE(w[i - 1], zero, 4);
        VECTOR_SET(*row, rotl(*sum, 1));
    } else if (i < 8) {
        VECTOR_SET(*row, *row ^ rotl(LANES_STRADDLE(zero, *sum, 4), 2));
    } else if (step == 0) {
        VECTOR_SET(*row, *row ^ w[(i - 7) % 8] ^ w[(i - 4) % 8]);
    } else if (step == 1) {
        VECTOR_SET(*row, *row ^ LANES_STRADDLE(w[(i - 2) % 8], w[(i - 1) % 8], 8));
    } else {
        VECTOR_SET(*row, rotl(*row, 2));
    }
}

/*
 * The rounds' six values. Their names move along v[], and the values stay. A round computes the
 * next one's f while it waits, so it holds that as MIX, and B already rotated.
 */
enum { A, MIX, B, C, D, E, NAMES };

HC_INLINE uint32_t *named(uint32_t v[NAMES], size_t name, size_t t)
{
    return &v[(name + NAMES - t % NAMES) % NAMES];
}

/* Holds each value to one register. Otherwise gcc moves them about, once in every round. */
HC_INLINE void pin(uint32_t v[NAMES])
{
    __asm__ volatile("" : "+a"(v[0]), "+b"(v[1]), "+c"(v[2]), "+d"(v[3]), "+S"(v[4]), "+D"(v[5]));
}

/* Round t, and the f of round t + 1, which is left in a's register. */
HC_INLINE void one_round(uint32_t v[NAMES], size_t t, const uint32_t *input)
{
    enum { CHOICE, PARITY, MAJORITY, LAST_PARITY, NONE };
    const size_t next_f = (t + 1) / 20;
    const uint32_t b = *named(v, B, t), c = *named(v, C, t);
    uint32_t *a = named(v, A, t), *e = named(v, E, t), *mix = named(v, MIX, t);
    uint32_t term = b;

    ADD_LOADED(*e, *input);
    if (next_f == CHOICE && HAS_BMI) {
        term = ~*a & c;
        READY(term);
    } else if (next_f == CHOICE || next_f == MAJORITY) {
        XOR(term, c);
    }
    ADD(*e, *mix);

    const uint32_t rotated = hc_rotl32(*a, 5);

    READY(rotated);
    *mix = hc_rotl32(*a, 30);
    READY(*mix);

    if (next_f == CHOICE) { /* (a & b) ^ (~a & c), or (a & (b ^ c)) ^ c */
        AND(*a, HAS_BMI ? b : term);
        term = HAS_BMI ? term : c;
    } else if (next_f == MAJORITY) { /* (a & (b ^ c)) ^ (b & c) */
        AND(*a, term);
        term = ~term & b;
        READY(term);
    } else if (next_f != NONE) {
        XOR(*a, c);
    }
    ADD(*e, rotated);
    if (next_f != NONE) {
        XOR(*a, term);
    }
    pin(v);
}

HC_INLINE void hand_over(lanes rows[ROWS], size_t i, lanes32 w)
{
    lanes_hand_over(rows + i, (lanes)(w + hc_sha1_k[i / 5]));
}

/* The first lane's rounds also fill the rows, four ahead of those that they read. */
HC_INLINE void all_rounds(working *s, uint32_t *h, lanes rows[ROWS], lanes32 w[8], size_t lane)
{
    const uint32_t b = s->v[1], c = s->v[2], d = s->v[3];
    uint32_t v[NAMES] = {s->v[0], ((c ^ d) & b) ^ d, hc_rotl32(b, 30), c, d, s->v[4]};

#pragma GCC unroll 20
    for (size_t i = 0; i < ROWS; i++) {
        lanes32 sum = {0};

#pragma GCC unroll 4
        for (size_t t = 0; t < 4; t++) {
            one_round(v, 4 * i + t, (const uint32_t *)(rows + i) + 4 * lane + t);
            if (lane == 0 && i + 4 < ROWS && t < 3) {
                expand(w, i + 4, t, &sum);
            } else if (lane == 0 && i + 4 < ROWS) {
                hand_over(rows, i + 4, w[(i + 4) % 8]);
            }
        }
    }
    /* The last round left b where its f would have gone. */
    *s = (working){{*named(v, A, 80), *named(v, MIX, 80), *named(v, C, 80), *named(v, D, 80),
                    *named(v, E, 80)}};
    NOW(h); /* it is read again, not kept in five more registers */
#pragma GCC unroll 5
    for (size_t i = 0; i < 5; i++) {
        ADD_LOADED(s->v[i], h[i]);
        h[i] = s->v[i];
    }
}

HC_INLINE working start(const hc_state *state)
{
    const uint32_t *h = state->w32;

    return (working){{h[0], h[1], h[2], h[3], h[4]}};
}

HC_INLINE void absorb(working *s, hc_state *state, const uint8_t *first, const uint8_t *last)
{
    lanes rows[ROWS];
    lanes32 w[8];

#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        w[i] = (lanes32)lanes_load(first, last, i, 4);
        hand_over(rows, i, w[i]);
    }
    all_rounds(s, state->w32, rows, w, 0);
    if (HC_LANES == 2 && last != first) {
        all_rounds(s, state->w32, rows, w, HC_LANES - 1);
    }
}

#include "engine.h"

const hc_engine LANES_ENGINE(sha1) = {compress, one_pass};
