#include "auth.h"

/* The parser found the field, so octets elsewhere that look like it do not matter. */
static size_t mac_offset(const uk_message *msg)
{
    return (size_t)(msg->auth_params.data - msg->whole.data);
}

bool authenticateOutgoingMsg(uk_auth_key *authKey, uint8_t *wholeMsg, size_t len)
{
    uk_message msg;
    if (uk_message_parse((uk_span){wholeMsg, len}, &msg) != UK_PARSED ||
        msg.auth_params.len != authKey->protocol->mac_len)
        return false;
    /* 7.3.1: take the field as zeros, compute the HMAC, truncate it, put it in the field. */
    return uk_mac_sign(authKey, wholeMsg, len, mac_offset(&msg));
}

bool authenticateIncomingMsg(uk_auth_key *authKey, const uk_message *wholeMsg)
{
    /* 7.3.2 step 1. A sender who could choose the length would choose one octet. */
    if (wholeMsg->auth_params.len != authKey->protocol->mac_len)
        return false;
    /* The other steps: take the field as zeros, compute the HMAC, truncate it, compare. */
    return uk_mac_verify(authKey, wholeMsg->whole, mac_offset(wholeMsg));
}
