#include "banned.h"

#include "usm/crypto/usable.h"

typedef enum { UNTRIED, ALLOWED, BANNED } state;

bool vf_bans_auth(const uk_auth_protocol *auth)
{
    static state states[UK_AUTH_COUNT];
    state *known = &states[auth - uk_auth_protocols];
    if (*known == UNTRIED)
        *known = uk_auth_is_usable(auth) ? ALLOWED : BANNED;
    return *known == BANNED;
}

bool vf_bans_priv(const uk_priv_protocol *priv)
{
    static state states[UK_PRIV_COUNT];
    state *known = &states[priv - uk_priv_protocols];
    if (*known == UNTRIED)
        *known = uk_priv_is_usable(priv) ? ALLOWED : BANNED;
    return *known == BANNED;
}

const char *vf_banned_auth_for(const uk_message *msg)
{
    for (const uk_auth_protocol *auth = uk_auth_protocols; auth < uk_auth_protocols + UK_AUTH_COUNT;
         auth++)
        if (auth->mac_len == msg->auth_params.len && vf_bans_auth(auth))
            return auth->id.name;
    return NULL;
}

const char *vf_banned_priv(void)
{
    for (const uk_priv_protocol *priv = uk_priv_protocols; priv < uk_priv_protocols + UK_PRIV_COUNT;
         priv++)
        if (vf_bans_priv(priv))
            return priv->id.name;
    return NULL;
}
