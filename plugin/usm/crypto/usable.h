/* Which protocols this machine allows. Without that, a ban would pass for a wrong passphrase. */
#ifndef UK_USABLE_H
#define UK_USABLE_H

#include "protocols.h"

/*
 * False where OpenSSL's configuration rules the protocol out, as FIPS mode does MD5 and DES. Hashes
 * are judged for the active back end. Each call tries the protocol, so ask once and not per
 * message.
 */
bool uk_auth_is_usable(const uk_auth_protocol *auth);
bool uk_priv_is_usable(const uk_priv_protocol *priv);

#endif
