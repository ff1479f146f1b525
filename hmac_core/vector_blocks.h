/*
 * Builds an HMAC's blocks in vector registers: the zeroed field, the padding and the outer block.
 *
 * It is included once, after these are defined:
 *
 *   BLOCK_LEN, STATE_LEN   in octets
 *   SHORT_LEN              the family's shortest digest
 *   LITTLE_ENDIAN_LENGTH   true for MD5
 *   regs                   the chaining state, as the engine's instructions want it
 *   hc_vec digest_chunk(const regs *, size_t i);  octets 16i to 16i + 15 of the state as a digest
 */
#include "vector.h"

enum {
    CHUNKS = BLOCK_LEN / 16,
    STATE_CHUNKS = (STATE_LEN + 15) / 16,
    LENGTH_FIELD = BLOCK_LEN / 8,
};

HC_INLINE void load_block(hc_vec block[CHUNKS], const uint8_t *from)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < CHUNKS; i++) {
        block[i] = hc_vec_load(from + 16 * i);
    }
}

/*
 * The message's last len mod 16 octets, 0x80, then zeros. So as not to read past the end, this
 * loads the last 16 octets and shifts them down.
 */
HC_INLINE hc_vec last_chunk(const hc_message *msg)
{
    static const uint8_t shifted[32] = {
        0,    1,    2,    3,    4,    5,    6,    7,    8,    9,    10,
        11,   12,   13,   14,   15,   0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
        0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
    };
    static const uint8_t marker[32] = {[16] = 0x80};
    const size_t shift = 16 - msg->len % 16;

    return hc_vec_pick(hc_vec_load(msg->data + msg->len - 16), hc_vec_load(shifted + shift)) |
           hc_vec_load(marker + shift);
}

/* Loads a block that reaches past the message, or lies wholly past it. */
HC_INLINE void load_tail(hc_vec block[CHUNKS], const hc_message *msg, size_t at)
{
    const size_t whole_chunks = (msg->len - at) / 16;

#pragma GCC unroll 8
    for (size_t i = 0; i < CHUNKS; i++) {
        block[i] = (hc_vec){0};
    }
    if (at > msg->len) {
        return;
    }
    const hc_vec last = last_chunk(msg);

#pragma GCC unroll 8
    for (size_t i = 0; i < CHUNKS; i++) {
        if (i == whole_chunks) {
            block[i] = last;
            break;
        }
        block[i] = hc_vec_load(msg->data + at + 16 * i);
    }
}

/* For a block that overlaps the hole, where distances are short enough to count modulo 256. */
HC_INLINE void clear_hole(hc_vec block[CHUNKS], const hc_message *msg, size_t at)
{
    hc_vec past_start = hc_vec_iota() + (uint8_t)(at - msg->hole_at);

#pragma GCC unroll 8
    for (size_t i = 0; i < CHUNKS; i++, past_start += 16) {
        block[i] &= (hc_vec)(past_start >= (uint8_t)msg->hole_len);
    }
}

/* The last chunk's length field, for `len` octets that follow the key's block. */
HC_INLINE hc_vec length_chunk(size_t len)
{
    const uint64_t bits = ((uint64_t)len + BLOCK_LEN) * 8;

    return (hc_vec)(hc_vec64){0, LITTLE_ENDIAN_LENGTH ? bits : __builtin_bswap64(bits)};
}

HC_INLINE size_t padded_len(const hc_message *msg)
{
    return (msg->len + LENGTH_FIELD + BLOCK_LEN) / BLOCK_LEN * BLOCK_LEN;
}

HC_INLINE bool meets_hole(const hc_message *msg, size_t at)
{
    return at < msg->hole_at + msg->hole_len && msg->hole_at < at + BLOCK_LEN;
}

HC_INLINE void inner_block(hc_vec block[CHUNKS], const hc_message *msg, size_t at)
{
    if (at + BLOCK_LEN <= msg->len) {
        load_block(block, msg->data + at);
    } else {
        load_tail(block, msg, at);
        if (at + BLOCK_LEN > msg->len + LENGTH_FIELD) {
            block[CHUNKS - 1] |= length_chunk(msg->len);
        }
    }
    if (meets_hole(msg, at)) {
        clear_hole(block, msg, at);
    }
}

HC_INLINE void digest_block(hc_vec block[CHUNKS], const regs *inner, uint8_t digest_len)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < CHUNKS; i++) {
        const hc_vec position = hc_vec_iota() + (uint8_t)(16 * i);

        block[i] = (hc_vec){0};
        if (16 * i <= STATE_LEN) {
            block[i] = (hc_vec)(position == digest_len) & 0x80;
        }
        if (i < STATE_CHUNKS) {
            block[i] |= digest_chunk(inner, i) & (hc_vec)(position < digest_len);
        }
    }
    block[CHUNKS - 1] = length_chunk(digest_len);
}

HC_INLINE void outer_block(hc_vec block[CHUNKS], const regs *inner, hc_alg alg)
{
    /* Two calls, so that each one's masks are constants. */
    if (hc_algs[alg].digest_len == SHORT_LEN) {
        digest_block(block, inner, SHORT_LEN);
    } else {
        digest_block(block, inner, STATE_LEN);
    }
}

HC_INLINE void store_digest(uint8_t tag[HC_MAX_DIGEST], const regs *state)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < STATE_CHUNKS; i++) {
        hc_vec_store(tag + 16 * i, digest_chunk(state, i));
    }
}
