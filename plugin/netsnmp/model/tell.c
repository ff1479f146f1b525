#include "tell.h"

#include "netsnmp/config/saved_users.h"
#include "netsnmp/explain/denial.h"
#include "netsnmp/guard/places.h"
#include "netsnmp/peers/credentials.h"
#include "netsnmp/tables/user_table.h"

#include <net-snmp/library/vacm.h>

/* Anyone can cause a search of all users, so there are only so many a second. */
enum { SEARCHES_PER_SECOND = 32 };

/* snmptrapd's `disableAuthorization`, from a header that is not installed. */
enum { DS_APP_NO_AUTHORIZATION = 17 };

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

static host_user_standing why_absent(const uk_message *msg, uk_span *other_engine)
{
    host_user_kind kind;
    uk_candidates for_clients = {0};
    const uk_user *hosted = host_user_find(msg->engine, msg->user, &kind);
    uk_directory_match(&host.settings.client_users, msg->user, msg->engine, &for_clients);

    if (kind != HOST_USER_ABSENT && host_saved_user_is_ignored(msg->engine, msg->user))
        return HOST_STANDING_IGNORED;
    if (kind == HOST_USER_INACTIVE)
        return HOST_STANDING_INACTIVE;
    if (host_saved_user_is_altered(hosted))
        return HOST_STANDING_ALTERED;
    if (for_clients.count > 0)
        return HOST_STANDING_FOR_CLIENTS;
    if (may_search())
        *other_engine = engine_of_namesake(msg->user);
    return other_engine->len ? HOST_STANDING_ELSEWHERE : HOST_STANDING_PLAIN;
}

static bool is_about_a_user_of_ours(const uk_message *msg, const uk_outcome *outcome)
{
    uk_reason reason = uk_status_reason(outcome->status);
    return (reason == UK_UNKNOWN_USER || reason == UK_UNSUPPORTED_LEVEL ||
            reason == UK_WRONG_DIGEST || reason == UK_DECRYPTION_ERROR) &&
           outcome->status != UK_BAD_SALT && outcome->role != UK_MANAGER && msg->user.len > 0;
}

void host_tell_refusal(const uk_message *msg, const uk_outcome *outcome, const netsnmp_pdu *sender,
                       host_refusal *refusal)
{
    host_hidden_line places;
    host_user_facts user = {.standing = HOST_STANDING_PLAIN};
    bool is_ours = is_about_a_user_of_ours(msg, outcome);
    if (is_ours && host_saved_user_hides(msg->engine, msg->user, &places))
        user = (host_user_facts){HOST_STANDING_HIDDEN, .saved = places.saved, .line = places.line};
    else if (is_ours && outcome->status == UK_NO_SUCH_USER)
        user.standing = why_absent(msg, &user.engine);
    const uk_address source = sender ? host_source_of(sender) : (uk_address){0};
    host_refuse(msg, outcome, sender ? &source : NULL, &user, refusal);
}

/* Only where the level or the context may be to blame: any other denial is what a rule asked for.
 */
void host_tell_denied_request(const host_claim *claim, const netsnmp_pdu *reply)
{
    if (!host.is_daemon)
        return;
    host_denial denial = {.kind = HOST_DENIED_REQUEST,
                          .source = host_source_of(reply),
                          .user = claim->name,
                          .context = uk_span_of(reply->contextName, reply->contextNameLen),
                          .level = claim->level};
    host_claim request = *claim;
    request.listening = true;
    request.policy = &host.settings.policy;
    host_lock();
    denial.better_level = host_best_level(&request);
    host_unlock();
    if (denial.better_level > denial.level || denial.context.len > 0)
        host_log_denial(&denial);
}

/* The lowest level from `level` up at which the group has access, or 0. */
static int level_with_access(const char *group, uk_span context, uk_level level)
{
    char name[VACM_MAX_STRING + 1];
    if (context.len > VACM_MAX_STRING)
        return 0;
    *uk_span_copy((uint8_t *)name, context) = '\0';
    for (int tried = (int)level; tried <= UK_AUTH_PRIV; tried++)
        if (vacm_getAccessEntry(group, name, SNMP_SEC_MODEL_USM, tried))
            return tried;
    return 0;
}

void host_tell_notification(const uk_message *msg, const uk_outcome *outcome,
                            const netsnmp_pdu *sender)
{
    if (!host.is_daemon ||
        netsnmp_ds_get_boolean(NETSNMP_DS_APPLICATION_ID, DS_APP_NO_AUTHORIZATION))
        return;
    char name[UK_NAME_MAX + 1];
    *uk_span_copy((uint8_t *)name, msg->user) = '\0';
    const struct vacm_groupEntry *group = vacm_getGroupEntry(SNMP_SEC_MODEL_USM, name);
    int needed = group ? level_with_access(group->groupName, outcome->pdu.context, msg->level) : 0;
    if (needed == (int)msg->level || !host_is_receiver())
        return;
    host_log_denial(&(host_denial){
        .kind = !group   ? HOST_DENIED_NO_RULE
                : needed ? HOST_DENIED_LEVEL
                         : HOST_DENIED_CONTEXT,
        .source = host_source_of(sender),
        .user = msg->user,
        .context = outcome->pdu.context,
        .level = msg->level,
        .better_level = (uk_level)needed,
    });
}
