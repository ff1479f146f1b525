#include "record.h"

#include "netsnmp/config/kept.h"
#include "netsnmp/explain/refusal.h"

#include <inttypes.h>

static host_record record;

__attribute__((used)) static const host_record_anchor anchor = {HOST_RECORD_MAGIC, USMKIT_VERSION,
                                                                &record};

static const struct {
    const char *name;
    uint64_t *count;
} traffic[] = {
    {"signed", &host.signed_count},
    {"verified", &host.verified_count},
    {"discoveries", &host.discoveries},
    {"time-syncs", &host.time_syncs},
};

typedef struct {
    const char *name;
    const char *text;
    const char *file;
    unsigned long number;
    const uint64_t *count;
} item;

static void put(FILE *out, char kind, item it)
{
    fprintf(out, "%c%s%c%s%c%s%c%lu%c%" PRIuPTR "%c", kind, it.name, 0, it.text ? it.text : "", 0,
            it.file ? it.file : "", 0, it.number, 0, (uintptr_t)it.count, 0);
}

static void put_counters(FILE *out)
{
    unsigned long place = 0;
    for (size_t i = 0; i < UK_COUNT(traffic); i++)
        put(out, HOST_ITEM_COUNTER,
            (item){traffic[i].name, .number = place++, .count = traffic[i].count});
    for (uk_reason why = UK_NOT_REFUSED + 1; why < UK_REASON_COUNT; why++)
        put(out, HOST_ITEM_COUNTER,
            (item){uk_reason_name(why), .number = place++, .count = &host_refusals.by_reason[why]});
}

static void put_rule(FILE *out, bool holds, const char *token, const char *value)
{
    if (holds)
        put(out, HOST_ITEM_POLICY, (item){token, .text = value});
}

static const char *name_of(const uk_user *user, char name[UK_NAME_MAX + 1])
{
    *uk_span_copy((uint8_t *)name, user->is.name) = '\0';
    return name;
}

static bool put_overridden(uk_user *user, void *out)
{
    char name[UK_NAME_MAX + 1];
    put_rule(out, true, "usmkitOverride", name_of(user, name));
    return false;
}

static bool put_relaxed(uk_user *user, void *out)
{
    char value[sizeof "relaxed " + UK_NAME_MAX];
    name_of(user, stpcpy(value, "relaxed "));
    put_rule(out, true, "usmkitClock", value);
    return false;
}

static void put_source_list(const char *user, size_t networks, void *out)
{
    char value[UK_NAME_MAX + 64];
    snprintf(value, sizeof value, "%s from %zu network%s", user, networks,
             networks == 1 ? "" : "s");
    put_rule(out, true, "usmkitAllow", value);
}

static void put_known_engines(FILE *out, const uk_policy *policy)
{
    char value[PATH_MAX + sizeof " strict"] = "(a bad line, so no engine is trusted)";
    if (policy->known_engines && !policy->known_engines_lost)
        snprintf(value, sizeof value, "%s%s", uk_known_path(policy->known_engines),
                 policy->refuse_unlisted ? " strict" : "");
    put_rule(out, policy->known_engines || policy->known_engines_lost, "usmkitKnownEngines", value);
}

/* From what the lines came to, and never from their text, where a secret may have strayed. */
static void put_policy(FILE *out, uk_policy *policy)
{
    for (size_t i = 0; i < UK_AUTH_COUNT; i++)
        put_rule(out, policy->forbidden_auth[i], "usmkitForbid", uk_auth_protocols[i].id.name);
    for (size_t i = 0; i < UK_PRIV_COUNT; i++)
        put_rule(out, policy->forbidden_priv[i], "usmkitForbid", uk_priv_protocols[i].id.name);
    put_rule(out, policy->replay_guard, "usmkitReplayGuard", "yes");
    put_rule(out, policy->ignore_saved_users, "usmkitSavedUsers", "ignore");
    put_rule(out, policy->wall_clock, "usmkitOwnClock", "wall");
    put_known_engines(out, policy);
    uk_sources_each(&policy->sources, put_source_list, out);
    uk_directory_sweep(&policy->overridden_users, put_overridden, out);
    uk_directory_sweep(&policy->relaxed_users, put_relaxed, out);
}

static bool put_user(uk_user *user, void *out)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): reading.h keeps the pointer there */
    const host_kept_line *kept = (const host_kept_line *)(uintptr_t)user->mark;
    const uk_user_view *is = &user->is;
    char name[UK_NAME_MAX + 1];
    char protocols[64];
    snprintf(protocols, sizeof protocols, "%s%s%s", is->auth ? is->auth->id.name : "",
             is->priv ? " " : "", is->priv ? is->priv->id.name : "");
    put(out, HOST_ITEM_USER,
        (item){name_of(user, name), protocols, kept ? kept->path : NULL,
               kept ? kept->line.number : 0, &user->tally.served});
    return false;
}

static void each_line(uk_user_visitor *visit, void *context)
{
    uk_directory_sweep(&host.settings.users, visit, context);
    uk_directory_sweep(&host.settings.client_users, visit, context);
}

static void put_all(FILE *out)
{
    put_counters(out);
    if (!host.is_in_charge)
        return;
    uk_policy *policy = &host.settings.policy;
    put(out, HOST_ITEM_FACT, (item){"kernel", .text = hc_kernel()});
    put(out, HOST_ITEM_FACT, (item){"crypto", .text = uk_backend_name(uk_active_backend())});
    if (policy->lockout)
        put(out, HOST_ITEM_FACT, (item){"lockout", .text = policy->lockout});
    put_policy(out, policy);
    each_line(put_user, out);
}

/* Without memory the record is left empty, which the command reports, and never in part. */
static void rewrite(void)
{
    free(record.items);
    record.items = NULL;
    FILE *out = open_memstream(&record.items, &record.size);
    if (out)
        put_all(out);
    bool failed = !out || ferror(out);
    if ((out && fclose(out) != 0) || failed)
        record.size = 0;
}

void host_record_settings(bool is_settled)
{
    if (is_settled)
        rewrite();
    if (is_settled && host.is_in_charge)
        record.standing = HOST_IN_CHARGE;
    record.edition++;
}

void host_record_standing(host_standing standing)
{
    record.standing = standing;
}

static bool forget_served(uk_user *user, void *unused)
{
    (void)unused;
    if (user->tally.served) /* a write would copy the page */
        user->tally.served = 0;
    return false;
}

void host_record_count_afresh(void)
{
    /* A signal handler may fork while the users are being replaced. */
    if (host.verified_count && record.edition % 2 == 0)
        each_line(forget_served, NULL);
    for (size_t i = 0; i < UK_COUNT(traffic); i++)
        *traffic[i].count = 0;
    memset(host_refusals.by_reason, 0, sizeof host_refusals.by_reason);
}
