/* Starting up. */
#ifndef UK_INIT_H
#define UK_INIT_H

#include <stdbool.h>

/* Seeds the salts and the table hash. It must have succeeded before any other use of this layer. */
bool uk_init(void);

/* Checks known answers on the active back end, from key derivation to a signed message. */
bool uk_self_test(void);

#endif
