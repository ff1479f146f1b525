/* The one compare and the one wipe. */
#include "internal.h"

bool hc_equal(const void *a, const void *b, size_t len)
{
    const uint8_t *x = a, *y = b;
    uint32_t difference = 0;
    size_t i = 0;

    /* Opaque at each step, so that the compiler cannot stop once it knows the answer. */
    for (; len - i >= 4; i += 4) {
        difference |= hc_load32(x + i) ^ hc_load32(y + i);
        HC_OPAQUE(difference);
    }
    for (; i < len; i++) {
        difference |= (uint32_t)(x[i] ^ y[i]);
        HC_OPAQUE(difference);
    }
    return difference == 0;
}

void hc_wipe(void *data, size_t len)
{
    if (len > 0) {
        hc_wipe_inline(data, len);
    }
}

__attribute__((noinline)) void hc_wipe_stack(void)
{
#ifdef __OPTIMIZE__
    uint8_t frame[768];
#else
    uint8_t frame[16384];
#endif
    size_t len = sizeof frame;

    /* Given a known length, gcc would use a string instruction, which is slow to start. */
    HC_OPAQUE(len);
    hc_wipe_inline(frame, len);
}
