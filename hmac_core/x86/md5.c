/* MD5: the portable steps, fed from vector registers. */
#define HC_TARGET "ssse3"
#include "portable/md5.h"
#include "vector.h"

enum { BLOCK_LEN = 64, STATE_LEN = 16, SHORT_LEN = 16, LITTLE_ENDIAN_LENGTH = true };

typedef md5_state regs;

HC_INLINE regs load_state(const hc_state *state)
{
    return md5_load(state);
}

HC_INLINE hc_vec digest_chunk(const regs *state, size_t i)
{
    (void)i;
    return (hc_vec)(hc_vec32){state->a, state->b, state->c, state->d};
}

HC_INLINE void store_state(hc_state *to, const regs *state)
{
    hc_vec_store(to->w32, digest_chunk(state, 0));
}

HC_INLINE void absorb(regs *state, const hc_vec block[4])
{
    /* A word comes sooner from memory than out of a vector register. */
    HC_OPAQUE(block);
    md5_absorb(state, (const uint8_t *)block);
}

#include "vector_engine.h"

const hc_engine hc_md5_ssse3 = {compress, one_pass};
