/* Preloaded into a program, fails each calloc() of the size that NO_CALLOC_OF gives. */
#include <stdlib.h>

void *__libc_calloc(size_t count, size_t size);

void *calloc(size_t count, size_t size)
{
    const char *refused = getenv("NO_CALLOC_OF");
    return refused && size == strtoul(refused, NULL, 10) ? NULL : __libc_calloc(count, size);
}
