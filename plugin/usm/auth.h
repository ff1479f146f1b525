/*
 * The authentication module: RFC 3414 sections 6.3 (HMAC-MD5-96) and 7.3
 * (HMAC-SHA-96), and RFC 7860 section 4.2 (HMAC-SHA-2). The two service
 * primitives keep the RFC's names. The key says which protocol applies.
 */
#ifndef UK_AUTH_H
#define UK_AUTH_H

#include "usm/crypto/crypto.h"
#include "message.h"

/*
 * Signs a BER-encoded wholeMsg in place. Its msgAuthenticationParameters must
 * already have the protocol's length; what they hold is ignored, and no other
 * octet changes. False, with the message untouched, if it does not parse or the
 * field has another length.
 */
bool authenticateOutgoingMsg(uk_auth_key *authKey, uint8_t *wholeMsg, size_t len);

/*
 * True if the wholeMsg that uk_message_parse() has accepted carries its right
 * MAC. The received octets are neither changed nor copied, and the comparison
 * takes constant time.
 */
bool authenticateIncomingMsg(uk_auth_key *authKey, const uk_message *wholeMsg);

#endif
