/* The command cannot give a true answer without memory: these end it with status 2. */
#ifndef CLI_MEMORY_H
#define CLI_MEMORY_H

#include "hmac_core.h" /* for hc_wipe() */

#include <stddef.h>

__attribute__((returns_nonnull)) void *cli_need(void *allocated);
__attribute__((returns_nonnull)) void *cli_zeroed(size_t size);

#endif
