#include "bans.h"

#include "usm/crypto/usable.h"

void chk_try_protocols(chk_report *report)
{
    uk_set_backend(report->draft.policy.backend);
    for (size_t i = 0; i < UK_AUTH_COUNT; i++)
        report->unusable.forbidden_auth[i] = !uk_auth_is_usable(&uk_auth_protocols[i]);
    for (size_t i = 0; i < UK_PRIV_COUNT; i++)
        report->unusable.forbidden_priv[i] = !uk_priv_is_usable(&uk_priv_protocols[i]);
}

chk_ban chk_ban_on(const chk_report *report, const chk_peer *peer, const uk_user_view *user,
                   uk_level level)
{
    const uk_protocol_id *named =
        uk_policy_forbids(&report->draft.policy, user->auth, user->priv, level);
    if (!named && peer)
        named = uk_policy_forbids(&peer->policy, user->auth, user->priv, level);
    if (named)
        return (chk_ban){named, "usmkitForbid names"};
    return (chk_ban){uk_policy_forbids(&report->unusable, user->auth, user->priv, level),
                     "this machine's OpenSSL does not allow"};
}

uk_level chk_level_of(const uk_user_view *user)
{
    return user->priv ? UK_AUTH_PRIV : user->auth ? UK_AUTH : UK_NO_AUTH;
}
