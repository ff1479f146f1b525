/* The one compare and the one wipe. */
#include "internal.h"

bool hc_equal(const void *a, const void *b, size_t len)
{
    return hc_equal_inline(a, b, len);
}

void hc_wipe(void *data, size_t len)
{
    if (len > 0) {
        hc_wipe_inline(data, len);
    }
}

__attribute__((noinline)) void hc_wipe_stack(size_t len)
{
    typedef uint32_t chunk __attribute__((vector_size(16)));
    enum { STEP = HC_SHALLOW_FRAME / sizeof(chunk), CHUNKS = HC_DEEP_FRAME / sizeof(chunk) };
    volatile chunk frame[CHUNKS];

    /* Plain stores: a call to memset() costs a third as much as a block of SHA-1. */
    for (volatile chunk *next = frame + CHUNKS - len / sizeof(chunk); next < frame + CHUNKS;
         next += STEP) {
#pragma GCC unroll 16
        for (size_t i = 0; i < STEP; i++) {
            next[i] = (chunk){0};
        }
    }
}
