#include "md5.h"

static uintptr_t compress(hc_state *state, const uint8_t *blocks, size_t count)
{
    const uintptr_t mark = hc_stack_mark();
    md5_state now = md5_load(state);

    for (; count > 0; count--, blocks += 64) {
        md5_absorb(&now, blocks);
    }
    memcpy(state->w32, &now, sizeof now);
    return mark;
}

const hc_engine hc_md5_portable = {compress, NULL};
