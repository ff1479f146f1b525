/* SHA-1 with the ARMv8 cryptographic extension. */
#include "vector.h"

enum { BLOCK_LEN = 64, STATE_LEN = 20, SHORT_LEN = 20, LITTLE_ENDIAN_LENGTH = false };

typedef struct {
    uint32x4_t abcd;
    uint32_t e;
} regs;

HC_INLINE regs load_state(const hc_state *state)
{
    return (regs){vld1q_u32(state->w32), state->w32[4]};
}

HC_INLINE void store_state(hc_state *to, const regs *state)
{
    vst1q_u32(to->w32, state->abcd);
    to->w32[4] = state->e;
}

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    return (hc_vec)vrev32q_u8((uint8x16_t)(i == 0 ? state->abcd : vdupq_n_u32(state->e)));
}

HC_INLINE uint32x4_t four_rounds(uint32x4_t abcd, uint32_t e, uint32x4_t w, size_t stage)
{
    const uint32x4_t input = w + hc_sha1_k[stage];

    switch (stage) {
    case 0:
        return vsha1cq_u32(abcd, e, input);
    case 2:
        return vsha1mq_u32(abcd, e, input);
    default:
        return vsha1pq_u32(abcd, e, input);
    }
}

HC_INLINE void absorb(regs *state, const hc_vec block[4])
{
    uint32x4_t w[4], abcd = state->abcd;
    uint32_t e = state->e;

#pragma GCC unroll 20
    for (size_t i = 0; i < 20; i++) {
        const uint32_t next_e = vsha1h_u32(vgetq_lane_u32(abcd, 0));

        if (i < 4) {
            w[i] = (uint32x4_t)vrev32q_u8((uint8x16_t)block[i]);
        } else {
            w[i % 4] = vsha1su1q_u32(vsha1su0q_u32(w[i % 4], w[(i + 1) % 4], w[(i + 2) % 4]),
                                     w[(i + 3) % 4]);
        }
        abcd = four_rounds(abcd, e, w[i % 4], i / 5);
        e = next_e;
    }
    state->abcd += abcd;
    state->e += e;
}

#include "vector_engine.h"

const hc_engine hc_sha1_armv8 = {compress, one_pass};
