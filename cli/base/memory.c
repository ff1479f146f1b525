#include "memory.h"

#include <stdio.h>
#include <stdlib.h>

void *cli_need(void *allocated)
{
    if (!allocated) {
        fputs("usmkit: out of memory\n", stderr);
        exit(2);
    }
    return allocated;
}

void *cli_zeroed(size_t size)
{
    return cli_need(calloc(1, size));
}
