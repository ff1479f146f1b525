/* The KeyChange of RFC 3414 section 5: a new key, hidden under the old one. */
#ifndef FL_KEY_CHANGE_H
#define FL_KEY_CHANGE_H

#include "usm/crypto/protocols.h"

enum { FL_KEY_CHANGE_MAX = 2 * UK_KEY_MAX };

/*
 * `change` starts with the random component, and gets the delta behind it. Both, and both keys,
 * have `len` octets. The hash is that of the user's authentication protocol, whichever key it is.
 */
bool fl_key_change(const uk_auth_protocol *auth, const uint8_t *old_key, const uint8_t *new_key,
                   size_t len, uint8_t *change);

#endif
