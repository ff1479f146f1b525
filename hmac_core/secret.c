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
