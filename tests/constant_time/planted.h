/* A flaw on purpose, to show that the constant-time checks can fail. */
#ifndef TESTS_PLANTED_H
#define TESTS_PLANTED_H

#include "hmac_core.h"

/* hc_verify_embedded() with a comparison that stops at the first wrong octet. */
bool planted_verify_embedded(const hc_key *key, const uint8_t *msg, size_t len, size_t tag_at,
                             size_t tag_len, size_t required_len);

#endif
