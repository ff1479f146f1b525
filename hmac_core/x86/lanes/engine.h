/*
 * Both calls of an hc_engine, for a hash that takes HC_LANES blocks at a time from memory.
 *
 * An engine's source file includes this once, having defined what vector_blocks.h needs, with
 * hc_state as its `regs`, and:
 *
 *   void absorb(hc_state *, const uint8_t *first, const uint8_t *last);
 *
 * That absorbs `first`, and then `last` if it is another block.
 */
#include "vector_blocks.h"

enum { STRIDE = HC_LANES * BLOCK_LEN };

/* Aligned, so that its speed does not depend on what is linked before it. */
HC_TARGETED UNSANITIZED __attribute__((noinline, aligned(64))) static uintptr_t
compress(hc_state *state, const uint8_t *blocks, size_t count)
{
    const uintptr_t mark = hc_stack_mark();

    while (count > 0) {
        const size_t taken = count < HC_LANES ? count : HC_LANES;

        absorb(state, blocks, blocks + (taken - 1) * BLOCK_LEN);
        blocks += taken * BLOCK_LEN;
        count -= taken;
    }
#if HC_LANES == 2
    _mm256_zeroupper(); /* gcc may leave it out, and the caller's SSE code would pay */
#endif
    return mark;
}

/* How many octets from `at` on can be hashed where they lie, in whole strides. */
HC_INLINE size_t in_place(const hc_message *msg, size_t at)
{
    const size_t end = at < msg->hole_at + msg->hole_len ? msg->hole_at : msg->len;

    return end > at ? (end - at) / STRIDE * STRIDE : 0;
}

HC_INLINE void stage(hc_vec to[CHUNKS], const hc_message *msg, size_t at)
{
    hc_vec block[CHUNKS];

    inner_block(block, msg, at);
#pragma GCC unroll 8
    for (size_t i = 0; i < CHUNKS; i++) {
        to[i] = block[i];
    }
}

/* The frame of compress() lies below this one, so its mark covers both. */
HC_TARGETED static uintptr_t one_pass(const hc_key *key, const hc_message *msg,
                                      uint8_t tag[HC_MAX_DIGEST])
{
    const size_t end = padded_len(msg);
    hc_state state = key->inner;
    hc_vec staged[HC_LANES][CHUNKS];

    for (size_t at = 0; at < end;) {
        size_t count = in_place(msg, at) / BLOCK_LEN;

        if (count > 0) {
            compress(&state, msg->data + at, count);
            at += count * BLOCK_LEN;
            continue;
        }
        for (; count < HC_LANES && at < end; at += BLOCK_LEN) {
            stage(staged[count++], msg, at);
        }
        compress(&state, (const uint8_t *)staged, count);
    }
    outer_block(staged[0], &state, key->alg);
    state = key->outer;

    const uintptr_t mark = compress(&state, (const uint8_t *)staged, 1);

    store_digest(tag, &state);
    return mark;
}
