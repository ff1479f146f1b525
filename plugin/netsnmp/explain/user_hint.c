#include "user_hint.h"

#include "netsnmp/config/saved_users.h"
#include "netsnmp/tables/user_table.h"
#include "usm/base/text.h"

#define SAY(...) snprintf(hint, UK_HINT_SIZE, __VA_ARGS__)

/* Anyone can cause a search of all users, so there are only so many a second. */
enum { SEARCHES_PER_SECOND = 32, PLACE_SHOWN = 100 };

static const char *tail_of(const char *place)
{
    size_t len = strlen(place);
    return place + (len > PLACE_SHOWN ? len - PLACE_SHOWN : 0);
}

static bool explain_hiding(const uk_message *msg, char *hint)
{
    host_hidden_line places;
    if (!host_saved_user_hides(msg->engine, msg->user, &places))
        return false;
    SAY("a saved user (%.100s) hides the line at %.100s, whose keys are not tried; add "
        "'usmkitSavedUsers ignore', or stop the daemon and delete the usmUser line",
        tail_of(places.saved), tail_of(places.line));
    return true;
}

static bool may_search(void)
{
    static uint64_t second;
    static unsigned searches;
    uint64_t now = host_milliseconds() / 1000;
    searches = now == second ? searches + 1 : 1;
    second = now;
    return searches <= SEARCHES_PER_SECOND;
}

typedef struct {
    uk_span name;
    uk_span engine; /* where a user of that name was found */
} search;

static bool note_namesake(uk_user *user, void *context)
{
    search *s = context;
    if (uk_span_equal(user->is.name, s->name))
        s->engine = user->is.engine;
    return false;
}

static uk_span engine_of_namesake(uk_span name)
{
    search s = {.name = name};
    for (const struct usmUser *user = usm_get_userList(); user && !s.engine.len; user = user->next)
        if (user->userStorageType != ST_READONLY &&
            uk_span_equal(uk_span_of_text(user->name), name))
            s.engine = uk_span_of(user->engineID, user->engineIDLen);
    if (s.engine.len == 0)
        uk_directory_sweep(&host.settings.users, note_namesake, &s);
    return s.engine;
}

static void explain_absence(const uk_message *msg, const uk_outcome *outcome, char *hint)
{
    host_user_kind kind;
    uk_candidates for_clients = {0};
    const uk_user *hosted = host_user_find(msg->engine, msg->user, &kind);
    uk_directory_match(&host.settings.client_users, msg->user, msg->engine, &for_clients);

    uk_span other = {NULL, 0};
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
    size_t len = strlen(hint);
    if (kind != HOST_USER_ABSENT && host_saved_user_is_ignored(msg->engine, msg->user))
        SAY("no line defines this user, and 'usmkitSavedUsers ignore' passes over the one that "
            "the daemon has; add a createUser or usmkitUser line");
    else if (kind == HOST_USER_INACTIVE)
        SAY("this user's row in usmUserTable is not active; delete it with snmpusm, and define the "
            "user again");
    else if (host_saved_user_is_altered(hosted))
        SAY("this user's keys have been changed, as by snmpusm, and 'usmkitSavedUsers ignore' "
            "takes only those of its line; a reload or restart brings them back");
    else if (for_clients.count > 0)
        SAY("this user's usmkitUser line is in snmp.conf, where it opens no port; move it to the "
            "daemon's own file");
    else if (may_search() && (other = engine_of_namesake(msg->user)).len > 0)
        snprintf(hint + len, UK_HINT_SIZE - len,
                 ". The name exists only under another engine ID, %s%s",
                 uk_hex(other, engine, sizeof engine),
                 outcome->is_own_engine ? ", as after a lost state file" : "");
}

void host_amend_hint(const uk_message *msg, const uk_outcome *outcome, char hint[UK_HINT_SIZE])
{
    uk_reason reason = uk_status_reason(outcome->status);
    bool is_about_user = reason == UK_UNKNOWN_USER || reason == UK_UNSUPPORTED_LEVEL ||
                         reason == UK_WRONG_DIGEST || reason == UK_DECRYPTION_ERROR;
    if (!is_about_user || outcome->status == UK_BAD_SALT || outcome->role == UK_MANAGER ||
        msg->user.len == 0 || explain_hiding(msg, hint))
        return;
    if (outcome->status == UK_NO_SUCH_USER)
        explain_absence(msg, outcome, hint);
}
