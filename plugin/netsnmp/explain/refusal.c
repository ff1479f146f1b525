#include "refusal.h"

#include "log_limit.h"
#include "usm/base/text.h"

#include <inttypes.h>

enum { SUMMARY_DELAY_SECONDS = 5 };

host_refusal_record host_refusals;

static host_log_limit limits[UK_REASON_COUNT];
static unsigned summary_alarm;

void host_refuse(const uk_message *msg, const uk_outcome *outcome, const uk_address *sender,
                 const host_user_facts *user, host_refusal *refusal)
{
    *refusal = (host_refusal){
        .number = ++host_refusals.total,
        .when = time(NULL),
        .reason = uk_status_reason(outcome->status),
        .source = "local",
        .user_len = SNMP_MIN(msg->user.len, UK_NAME_MAX),
        .engine_len = SNMP_MIN(msg->engine.len, UK_ENGINE_MAX),
    };
    uk_span_copy(refusal->user, (uk_span){msg->user.data, refusal->user_len});
    uk_span_copy(refusal->engine, (uk_span){msg->engine.data, refusal->engine_len});
    if (sender)
        uk_sender_text(sender, refusal->source, sizeof refusal->source);
    uk_message_hint(msg, outcome, refusal->hint);
    host_amend_hint(user, outcome, refusal->hint);

    host_refusals.by_reason[refusal->reason]++;
    host_refusals.recent[refusal->number % HOST_RECENT_REFUSALS] = *refusal;
    if (outcome->user) {
        uk_tally *tally = &outcome->user->tally;
        tally->refused++;
        tally->last_failure = (uint32_t)refusal->when;
        memcpy(tally->last_failure_source, refusal->source, UK_ADDRESS_SIZE);
    }
}

static void log_held_back(uk_reason reason)
{
    host_lock();
    uint64_t count = limits[reason].held_back;
    limits[reason].held_back = 0;
    host_unlock();
    if (count)
        snmp_log(LOG_WARNING, "usmkit: suppressed reason=%s count=%" PRIu64 "\n",
                 uk_reason_name(reason), count);
}

void host_log_suppressed(void)
{
    if (summary_alarm)
        snmp_alarm_unregister(summary_alarm);
    summary_alarm = 0;
    for (int reason = 0; reason < UK_REASON_COUNT; reason++)
        log_held_back((uk_reason)reason);
}

static void on_summary_alarm(unsigned alarm, void *unused)
{
    (void)alarm;
    (void)unused;
    summary_alarm = 0;
    host_log_suppressed();
}

void host_log_refusal(const host_refusal *refusal)
{
    host_lock();
    bool allowed =
        host_log_limit_allows(&limits[refusal->reason], refusal->source, host_engine_time().time);
    host_unlock();
    if (!allowed) {
        if (host.is_daemon && !summary_alarm)
            summary_alarm = snmp_alarm_register(SUMMARY_DELAY_SECONDS, 0, on_summary_alarm, NULL);
        return;
    }
    if (!host.is_daemon) /* elsewhere an alarm would be a SIGALRM */
        log_held_back(refusal->reason);

    char user[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
    uk_escape((uk_span){refusal->user, refusal->user_len}, user, sizeof user);
    uk_hex((uk_span){refusal->engine, refusal->engine_len}, engine, sizeof engine);
    snmp_log(LOG_WARNING, "usmkit: refused reason=%s src=%s user=\"%s\" engine=%s hint=\"%s\"\n",
             uk_reason_name(refusal->reason), refusal->source, user, *engine ? engine : "-",
             refusal->hint);
}
