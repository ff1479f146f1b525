/* The usmkit tokens: usmkitUser, and those of the policy's table. */
#ifndef HOST_TOKENS_H
#define HOST_TOKENS_H

#include "usm/config/policy.h"
#include "usm/base/text.h"

#include <strings.h>

#define HOST_USER_TOKEN "usmkitUser"

/* The host takes a byte-order mark for part of a file's first token, and would drop that line. */
static inline const char *host_without_bom(const char *written)
{
    size_t len = strlen(UK_BOM);
    return strncmp(written, UK_BOM, len) == 0 ? written + len : written;
}

static inline bool host_is_user_token(const char *written)
{
    return strcasecmp(host_without_bom(written), HOST_USER_TOKEN) == 0;
}

/* NULL for any other token. */
static inline const uk_policy_token *host_policy_token(const char *written)
{
    for (size_t i = 0; i < UK_POLICY_TOKEN_COUNT; i++)
        if (strcasecmp(host_without_bom(written), uk_policy_tokens[i].token) == 0)
            return &uk_policy_tokens[i];
    return NULL;
}

/* A token alone is a mistake like any other, but for an empty list of bans, which bans nothing. */
static inline bool host_is_empty_ban(const uk_policy_token *policy, const char *text)
{
    return !*text && strcmp(policy->token, "usmkitForbid") == 0;
}

#endif
