/*
 * The first of these that applies is used:
 *
 *  1. keys that the program gave the session, unless (2) applies under our own
 *     engine ID, where usmUserTable is the authority;
 *  2. a user in the host's table with that very engine and name;
 *  3. usmkitUser lines;
 *  4. keys that the session took from snmp.conf's defaults;
 *  5. what the host has kept of some other session.
 */
#include "credentials.h"

#include "user_table.h"

static void choose(uk_candidates *found, uk_user *user)
{
    found->users[0] = user;
    found->count = user != NULL;
}

void host_find_credentials(const host_claim *claim, uk_candidates *found)
{
    found->count = 0;
    uk_user *own = claim->session ? host_session_user(claim->session) : NULL;
    bool own_fits = own && uk_user_is_usable(own, claim->level);
    bool given = own_fits && (!claim->session->has_default_keys || claim->level == UK_NO_AUTH);
    if (given && !claim->is_own_engine) {
        choose(found, own);
        return;
    }

    host_user_kind kind = HOST_USER_KEYLESS;
    uk_user *hosted = host_user_find(claim->engine, claim->name, &kind);
    if (kind == HOST_USER_INACTIVE && !claim->outgoing)
        return;
    if (kind != HOST_USER_KEYLESS && (kind != HOST_USER_READ_ONLY || !claim->session)) {
        choose(found, hosted);
        return;
    }

    if (!given) {
        uk_directory_match(&host.settings.users, claim->name, claim->engine, found);
        if (!claim->listening)
            uk_directory_match(&host.settings.client_users, claim->name, claim->engine, found);
    }
    if (found->count == 0)
        choose(found, own_fits || !hosted ? own : hosted);
}
