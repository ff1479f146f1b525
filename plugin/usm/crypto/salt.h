/* msgPrivacyParameters that never repeat. */
#ifndef UK_SALT_H
#define UK_SALT_H

#include <stdbool.h>
#include <stdint.h>

enum { UK_SALT_LEN = 8 };

/* Starts the counter at a random value. uk_init() calls it. */
bool uk_salt_seed(void);

void uk_salt_next(uint8_t salt[UK_SALT_LEN]);

#endif
