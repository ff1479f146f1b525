#include "md5.h"

static void compress(hc_state *state, const uint8_t *blocks, size_t count)
{
    md5_state now = md5_load(state);

    for (; count > 0; count--, blocks += 64) {
        md5_absorb(&now, blocks);
    }
    memcpy(state->w32, &now, sizeof now);
}

const hc_engine hc_md5_portable = {compress, NULL, HC_SHALLOW_FRAME};
