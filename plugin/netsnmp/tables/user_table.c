/*
 * In general each lookup walks the host's list and checks our copy against what it
 * finds, so a change takes effect at the next message whoever makes it.
 *
 * snmptrapd, which may have a user for every device, skips the walk, as its own code
 * leaves the list alone. That changes in three ways, all of which we see: the
 * configuration is read, a session opens, or its embedded agent serves an AgentX request.
 */
#include "user_table.h"

/* Copying everyone costs about this many walks, so it waits until as many have been paid for. */
enum { WALKS_PER_REFRESH = 16 };
enum { KIND_BITS = 2, SMALL_TABLE = 16, RECENT_SECONDS = 5 };

static struct {
    uk_directory users;  /* each marked with its round and its kind */
    uk_user *last_found; /* saves the hash while one manager polls */
    uint64_t round;
    size_t count;  /* at the last refresh */
    u_int sets;    /* SET requests seen by then */
    u_int answers; /* the embedded agent's answers at the last lookup */
    uint32_t refreshed_at;
    bool unchanged; /* since then, as far as we have seen */
    bool current;   /* so surely that no lookup need walk */
    unsigned walks;
} copy;

/* A usmUser line can say readOnly too, but it gives the user a usmUserPublic, if an empty one. */
static host_user_kind kind_of(const struct usmUser *user)
{
    if (user->userStatus != RS_ACTIVE)
        return HOST_USER_INACTIVE;
    return user->userStorageType == ST_READONLY && !user->userPublicString ? HOST_USER_LEFT_BEHIND
                                                                           : HOST_USER_CONFIGURED;
}

static uk_key_view localized_key(const u_char *key, size_t len)
{
    uk_span octets = uk_span_of(key, len <= UK_KEY_MAX ? len : 0);
    return (uk_key_view){octets.len ? UK_LOCALIZED_KEY : UK_NO_SECRET, octets};
}

uk_user_view host_user_view(const struct usmUser *user)
{
    uk_user_view view = {
        .name = uk_span_of_text(user->name),
        .engine = uk_span_of(user->engineID, user->engineIDLen),
        .auth = host_auth_protocol(user->authProtocol, user->authProtocolLen),
        .priv = host_priv_protocol(user->privProtocol, user->privProtocolLen),
        .auth_key = localized_key(user->authKey, user->authKeyLen),
    };
    /* The host's keys are already extended, and it ignores what a cipher does not need. */
    if (view.priv && user->privKeyLen >= view.priv->key_len)
        view.priv_key = localized_key(user->privKey, view.priv->key_len);
    return view;
}

static uk_user *find_copy(uk_span engine, uk_span name)
{
    const uk_user *last = copy.last_found;
    if (last && uk_span_equal(last->is.name, name) && uk_span_equal(last->is.engine, engine))
        return copy.last_found;
    uk_candidates found;
    found.count = 0;
    uk_directory_find(&copy.users, name, engine, &found);
    return copy.last_found = found.count ? found.users[0] : NULL;
}

/* Makes our copy match. NULL without memory, or for a user that no message could name. */
static uk_user *update_copy(const struct usmUser *original)
{
    uk_user_view view = host_user_view(original);
    uk_user *user = find_copy(view.engine, view.name);
    if (!user || !uk_user_has_keys(user, &view)) {
        uk_user *outdated = user;
        copy.last_found = NULL;
        user = uk_user_new(&view);
        if (outdated && user)
            user->tally = outdated->tally;
        if (outdated)
            uk_directory_drop(&copy.users, outdated);
        if (!user || !uk_directory_add(&copy.users, user)) {
            uk_user_free(user);
            return NULL;
        }
    }
    user->mark = copy.round << KIND_BITS | kind_of(original);
    return user;
}

static bool is_gone(uk_user *user, void *unused)
{
    (void)unused;
    return user->mark >> KIND_BITS != copy.round;
}

uk_directory *host_users_refresh(void)
{
    bool complete = true;
    copy.round++;
    for (const struct usmUser *user = usm_get_userList(); user; user = user->next) {
        bool reachable =
            uk_span_of_text(user->name).len <= UK_NAME_MAX && user->engineIDLen <= UK_ENGINE_MAX;
        if (reachable && !update_copy(user))
            complete = false;
    }
    copy.last_found = NULL;
    uk_directory_sweep(&copy.users, is_gone, NULL);
    copy.count = copy.users.table.count;
    copy.sets = snmp_get_statistic(STAT_SNMPINSETREQUESTS);
    copy.refreshed_at = host_engine_time().time;
    copy.unchanged = true;
    copy.current = complete && host.leaves_tables_alone;
    copy.walks = 0;
    return &copy.users;
}

uk_directory *host_users_recent(void)
{
    bool is_recent = copy.unchanged && copy.sets == snmp_get_statistic(STAT_SNMPINSETREQUESTS) &&
                     host_engine_time().time - copy.refreshed_at < RECENT_SECONDS;
    return is_recent ? &copy.users : host_users_refresh();
}

void host_users_changed(void)
{
    copy.current = copy.unchanged = false;
    copy.walks = 0;
}

static void refresh_if_due(void)
{
    if (host.leaves_tables_alone) {
        u_int answers = snmp_get_statistic(STAT_SNMPOUTGETRESPONSES);
        if (answers != copy.answers)
            host_users_changed();
        copy.answers = answers;
        if (!copy.current && ++copy.walks > WALKS_PER_REFRESH)
            host_users_refresh();
    } else if (copy.sets != snmp_get_statistic(STAT_SNMPINSETREQUESTS) ||
               copy.users.table.count > 2 * copy.count + SMALL_TABLE) {
        host_users_refresh(); /* to wipe the keys of users who have gone */
    }
}

struct usmUser *host_user_entry(uk_span engine, uk_span name)
{
    for (struct usmUser *user = usm_get_userList(); user; user = user->next)
        if (user->name && uk_span_equal(uk_span_of(user->engineID, user->engineIDLen), engine) &&
            uk_span_equal(uk_span_of_text(user->name), name))
            return user;
    return NULL;
}

uk_user *host_user_find(uk_span engine, uk_span name, host_user_kind *kind)
{
    refresh_if_due();
    const struct usmUser *original = copy.current ? NULL : host_user_entry(engine, name);
    uk_user *user = copy.current ? find_copy(engine, name)
                    : original   ? update_copy(original)
                                 : NULL;
    if (user)
        *kind = (host_user_kind)(user->mark & ((1U << KIND_BITS) - 1));
    else /* without memory to copy it, a user must still hide any usmkitUser line */
        *kind = original ? HOST_USER_INACTIVE : HOST_USER_ABSENT;
    return user;
}

void host_users_clear(void)
{
    copy.last_found = NULL;
    uk_directory_clear(&copy.users);
    host_users_changed();
}
