/* What the operator has asked for, and the config lines that ask for it. */
#ifndef UK_POLICY_H
#define UK_POLICY_H

#include "usm/crypto/crypto.h"
#include "usm/store/directory.h"
#include "usm/store/known_engines.h"
#include "usm/store/sources.h"

typedef enum { UK_HINTS_YES, UK_HINTS_NO, UK_HINTS_SYSLOG } uk_hints_mode;

typedef struct uk_policy {
    bool forbidden_auth[UK_AUTH_COUNT];
    bool forbidden_priv[UK_PRIV_COUNT];
    /* If not NULL, why every protocol is forbidden. */
    const char *lockout;
    bool replay_guard;
    size_t max_engines;
    uk_backend backend;
    uk_directory relaxed_users; /* names alone */
    /* Names whose usmkitUser lines outrank the keys that the program gives its sessions. */
    uk_directory overridden_users;
    /* Whether this engine's boots come from the time of day, and not from the persistent file. */
    bool wall_clock;
    /* Refusals within ten seconds that make a burst worth a notification; 0 for never. */
    uint32_t burst_threshold;
    /* Where hints about our own requests go. */
    uk_hints_mode hints;
    /* Whether the config files alone say who is a user, whatever the persistent file holds. */
    bool ignore_saved_users;
    uk_sources sources;
    /* The file of usmkitKnownEngines, or NULL. */
    uk_known *known_engines;
    bool refuse_unlisted;
    /* A usmkitKnownEngines line could not be read, so no engine is trusted. */
    bool known_engines_lost;
    /* The caller's, for each line: whether it is the program's own rather than snmp.conf's. */
    bool line_is_programs;
    bool known_engines_is_programs;
    /* If not NULL, its relaxed and overridden users count too. */
    const struct uk_policy *peers_own;
} uk_policy;

/* The defaults. Clearing frees what the lines allocated. */
void uk_policy_init(uk_policy *policy);
void uk_policy_clear(uk_policy *policy);

/* `general` with the lines for one peer laid over it. The result borrows from both. */
uk_policy uk_policy_for_peer(const uk_policy *general, const uk_policy *peers_own);

/* The first protocol that a message at this level would use and must not, or NULL. */
const uk_protocol_id *uk_policy_forbids(const uk_policy *policy, const uk_auth_protocol *auth,
                                        const uk_priv_protocol *priv, uk_level level);

bool uk_policy_is_relaxed(const uk_policy *policy, uk_span name);
bool uk_policy_overrides(const uk_policy *policy, uk_span name);

/*
 * `apply` reads what follows the token. It returns NULL, or a fixed sentence on
 * what is wrong; then it has chosen the strictest thing the line could have meant.
 */
typedef struct {
    const char *token;
    const char *usage;
    const char *(*apply)(uk_policy *policy, const char *text);
    /* Whether the line's loss would let more through. */
    bool restricts;
    /* Whether it can hold for one peer alone. */
    bool is_per_peer;
} uk_policy_token;

enum { UK_POLICY_TOKEN_COUNT = 12 };
extern const uk_policy_token uk_policy_tokens[UK_POLICY_TOKEN_COUNT];

#endif
