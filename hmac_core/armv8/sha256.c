/* SHA-256 with the ARMv8 cryptographic extension. */
#include "vector.h"

enum { BLOCK_LEN = 64, STATE_LEN = 32, SHORT_LEN = 28, LITTLE_ENDIAN_LENGTH = false };

typedef struct {
    uint32x4_t abcd, efgh;
} regs;

HC_INLINE regs load_state(const hc_state *state)
{
    return (regs){vld1q_u32(state->w32), vld1q_u32(state->w32 + 4)};
}

HC_INLINE void store_state(hc_state *to, const regs *state)
{
    vst1q_u32(to->w32, state->abcd);
    vst1q_u32(to->w32 + 4, state->efgh);
}

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    return (hc_vec)vrev32q_u8((uint8x16_t)(i == 0 ? state->abcd : state->efgh));
}

HC_INLINE void absorb(regs *state, const hc_vec block[4])
{
    uint32x4_t w[4], abcd = state->abcd, efgh = state->efgh;

#pragma GCC unroll 16
    for (size_t i = 0; i < 16; i++) {
        if (i < 4) {
            w[i] = (uint32x4_t)vrev32q_u8((uint8x16_t)block[i]);
        } else {
            w[i % 4] = vsha256su1q_u32(vsha256su0q_u32(w[i % 4], w[(i + 1) % 4]), w[(i + 2) % 4],
                                       w[(i + 3) % 4]);
        }
        const uint32x4_t input = w[i % 4] + vld1q_u32(hc_sha256_k + 4 * i), previous = abcd;

        abcd = vsha256hq_u32(abcd, efgh, input);
        efgh = vsha256h2q_u32(efgh, previous, input);
    }
    state->abcd += abcd;
    state->efgh += efgh;
}

#include "vector_engine.h"

const hc_engine hc_sha256_armv8 = {compress, one_pass};
