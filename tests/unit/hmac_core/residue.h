/* Runs a call on a blank stack, and tells whether a secret is still there afterwards. */
#ifndef TESTS_HMAC_RESIDUE_H
#define TESTS_HMAC_RESIDUE_H

#include "hmac_core.h"

/* The control: a local copy of a secret, with or without hc_wipe(). */
bool residue_from_copy(bool wiped);

/* Looks for the secret, its padded forms, the pad states and the key made from a passphrase. */
bool residue_from_making_keys(hc_alg alg);

/* Looks for the pad states, and for the tag that a forged message should have had. */
bool residue_from_refusing(hc_alg alg);

#endif
