/*
 * Both calls of an hc_engine, for a hash that takes its blocks in vector registers. The message
 * is read where it lies; the zeroed field, the padding and the outer block exist only in registers.
 *
 * An engine's source file includes this once, having defined what vector_blocks.h needs, and:
 *
 *   regs load_state(const hc_state *);
 *   void store_state(hc_state *, const regs *);
 *   void absorb(regs *, const hc_vec block[]);    one block, in message order
 */
#include "vector_blocks.h"

/* The outer block is the loop's last turn: one copy of the rounds is less to fetch when cold. */
HC_TARGETED static uintptr_t one_pass(const hc_key *key, const hc_message *msg,
                                      uint8_t tag[HC_MAX_DIGEST])
{
    const uintptr_t mark = hc_stack_mark();
    const size_t end = padded_len(msg);
    regs state = load_state(&key->inner);

    for (size_t at = 0; at <= end; at += BLOCK_LEN) {
        hc_vec block[CHUNKS];

        if (at < end) {
            inner_block(block, msg, at);
        } else {
            outer_block(block, &state, key->alg);
            state = load_state(&key->outer);
        }
        absorb(&state, block);
    }
    store_digest(tag, &state);
    return mark;
}

HC_TARGETED static uintptr_t compress(hc_state *state, const uint8_t *blocks, size_t count)
{
    const uintptr_t mark = hc_stack_mark();
    regs now = load_state(state);

    for (; count > 0; count--, blocks += BLOCK_LEN) {
        hc_vec block[CHUNKS];

        load_block(block, blocks);
        absorb(&now, block);
    }
    store_state(state, &now);
    return mark;
}
