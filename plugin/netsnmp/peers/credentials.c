#include "credentials.h"

#include "netsnmp/config/saved_users.h"
#include "netsnmp/tables/user_table.h"

enum { AT_A_PORT, UNDER_OUR_ENGINE, UNDER_A_PEERS_ENGINE, PLACES };

/* Each ends in HOST_KEYS_NONE, which is 0. */
typedef host_key_source order[7];

/* The first source that knows the user decides. Keys given for sending come last at a port. */
static const order usual[PLACES] = {
    [AT_A_PORT] = {HOST_KEYS_CONFIGURED, HOST_KEYS_LINES, HOST_KEYS_LEFT_BEHIND},
    [UNDER_OUR_ENGINE] = {HOST_KEYS_CONFIGURED, HOST_KEYS_GIVEN, HOST_KEYS_ALL_LINES,
                          HOST_KEYS_DEFAULTS, HOST_KEYS_LEFT_BEHIND, HOST_KEYS_INSUFFICIENT},
    [UNDER_A_PEERS_ENGINE] = {HOST_KEYS_GIVEN, HOST_KEYS_CONFIGURED, HOST_KEYS_ALL_LINES,
                              HOST_KEYS_DEFAULTS, HOST_KEYS_LEFT_BEHIND, HOST_KEYS_INSUFFICIENT},
};

/* Under usmkitOverride, the program's own secrets are dummies that anyone may know. */
static const order overridden[PLACES] = {
    [AT_A_PORT] = {HOST_KEYS_CONFIGURED, HOST_KEYS_LINES},
    [UNDER_OUR_ENGINE] = {HOST_KEYS_CONFIGURED, HOST_KEYS_ALL_LINES},
    [UNDER_A_PEERS_ENGINE] = {HOST_KEYS_ALL_LINES},
};

static const host_key_source *order_for(const host_claim *claim)
{
    int place = claim->listening       ? AT_A_PORT
                : claim->is_own_engine ? UNDER_OUR_ENGINE
                                       : UNDER_A_PEERS_ENGINE;
    return (uk_policy_overrides(claim->policy, claim->name) ? overridden : usual)[place];
}

typedef struct {
    const host_claim *claim;
    uk_candidates *found;
    uk_user *own; /* the session's user, if the message has its name */
    bool own_suffices;
    uk_user *hosted; /* the host's, once CONFIGURED has been asked */
} lookup;

static bool offer(lookup *l, uk_user *user)
{
    l->found->users[0] = user;
    l->found->count = user != NULL;
    return user != NULL;
}

/* A user that is not active still hides every later source. */
static bool offer_configured(lookup *l)
{
    host_user_kind kind;
    l->hosted = host_user_find(l->claim->engine, l->claim->name, &kind);
    /* No line names what a session has left behind either, but it may still serve sessions. */
    bool may_be_saved =
        kind != HOST_USER_ABSENT && (kind != HOST_USER_LEFT_BEHIND || l->claim->listening);
    if (may_be_saved && (host_saved_user_is_ignored(l->claim->engine, l->claim->name) ||
                         host_saved_user_is_altered(l->hosted))) {
        l->hosted = NULL;
        return false;
    }
    if (kind == HOST_USER_CONFIGURED || (kind == HOST_USER_INACTIVE && l->claim->outgoing))
        offer(l, l->hosted);
    return kind == HOST_USER_CONFIGURED || kind == HOST_USER_INACTIVE;
}

static bool offer_lines(lookup *l, bool with_snmp_conf)
{
    if (with_snmp_conf)
        host_session_match_lines(l->claim->session, l->claim->name, l->claim->engine, l->found);
    else
        uk_directory_match(&host.settings.users, l->claim->name, l->claim->engine, l->found);
    return l->found->count > 0;
}

static bool decides(lookup *l, host_key_source source)
{
    switch (source) {
    case HOST_KEYS_GIVEN:
        return l->own_suffices && !l->claim->session->has_default_keys && offer(l, l->own);
    case HOST_KEYS_CONFIGURED:
        return offer_configured(l);
    case HOST_KEYS_LINES:
    case HOST_KEYS_ALL_LINES:
        return offer_lines(l, source == HOST_KEYS_ALL_LINES);
    case HOST_KEYS_DEFAULTS:
        return l->own_suffices && offer(l, l->own);
    case HOST_KEYS_LEFT_BEHIND:
        return offer(l, l->hosted);
    case HOST_KEYS_INSUFFICIENT:
        return offer(l, l->own);
    default:
        return true;
    }
}

host_key_source host_find_credentials(const host_claim *claim, uk_candidates *found)
{
    lookup l = {.claim = claim, .found = found};
    if (claim->session && uk_span_equal(claim->name, host_session_name(claim->session->session)))
        l.own = host_session_user(claim->session);
    if (l.own)
        uk_user_meet(l.own, claim->engine);
    l.own_suffices = l.own && uk_user_is_usable(l.own, claim->level);
    found->count = 0;

    const host_key_source *source = order_for(claim);
    while (!decides(&l, *source))
        source++;
    for (size_t i = 0; i < found->count; i++)
        uk_user_meet(found->users[i], claim->engine);
    return *source;
}

static bool has_keys_for(host_claim claim, uk_level level)
{
    uk_candidates found;
    claim.level = level;
    host_find_credentials(&claim, &found);
    for (size_t i = 0; i < found.count; i++)
        if (uk_user_is_usable(found.users[i], level))
            return true;
    return false;
}

uk_level host_best_level(const host_claim *claim)
{
    return has_keys_for(*claim, UK_AUTH_PRIV) ? UK_AUTH_PRIV
           : has_keys_for(*claim, UK_AUTH)    ? UK_AUTH
                                              : UK_NO_AUTH;
}
