/* The protocols that OpenSSL's configuration rules out here. They must not pass for a wrong secret.
 */
#ifndef VF_BANNED_H
#define VF_BANNED_H

#include "usm/message.h"
#include "usm/crypto/protocols.h"

bool vf_bans_auth(const uk_auth_protocol *auth);
bool vf_bans_priv(const uk_priv_protocol *priv);

/* The name of one that the message may have been signed with, or NULL. */
const char *vf_banned_auth_for(const uk_message *msg);
/* The name of any, or NULL. */
const char *vf_banned_priv(void);

#endif
