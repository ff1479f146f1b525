/* Runs a group of cmocka tests once on each kernel. */
#ifndef TESTS_HMAC_HARNESS_H
#define TESTS_HMAC_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

#include "vectors.h"

/* Returns an exit status. */
int run_on_each_kernel(const struct CMUnitTest *tests, size_t count);

/* Made from the first hc_digest_len() octets of test_secret, as long as USM's keys are. */
hc_key test_key(hc_alg alg);

#endif
