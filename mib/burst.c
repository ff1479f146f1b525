/* A timer does the watching, so a refused message never waits for a notification to go out. */
#include "burst.h"

#include "agent.h"
#include "netsnmp/model/discovery.h"
#include "objects.h"

enum { TICK_SECONDS = 2, WINDOW_TICKS = 10 / TICK_SECONDS, QUIET_TICKS = 60 / TICK_SECONDS };

static struct {
    unsigned alarm;
    uint64_t totals[WINDOW_TICKS]; /* at the latest ticks */
    size_t oldest;
    unsigned quiet_for;
} watch;

static void notify(uint64_t count, const host_refusal *latest)
{
    static const oid trap_oid[] = {1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0};
    static const oid burst[] = {MIB_ROOT, 0, 1};
    static const oid count_oid[] = {MIB_OBJECTS, MIB_BURST_REFUSALS, 0};
    static const mib_refusal_column columns[] = {MIB_REFUSAL_REASON, MIB_REFUSAL_SOURCE,
                                                 MIB_REFUSAL_USER};
    const u_long gauge = (u_long)SNMP_MIN(count, UINT32_MAX);
    netsnmp_variable_list *vars = NULL;
    bool ok = snmp_varlist_add_variable(&vars, trap_oid, OID_LENGTH(trap_oid), ASN_OBJECT_ID, burst,
                                        sizeof burst) &&
              snmp_varlist_add_variable(&vars, count_oid, OID_LENGTH(count_oid), ASN_GAUGE, &gauge,
                                        sizeof gauge);
    for (size_t i = 0; ok && i < UK_COUNT(columns); i++) {
        netsnmp_variable_list *var = snmp_varlist_add_variable(&vars, NULL, 0, ASN_NULL, NULL, 0);
        ok = var != NULL;
        if (ok)
            mib_describe_refusal(var, latest, columns[i]);
    }
    host_discovery_must_not_wait(true);
    if (ok)
        send_v2trap(vars);
    host_discovery_must_not_wait(false);
    snmp_free_varbind(vars);
}

static void tick(unsigned alarm, void *unused)
{
    (void)alarm;
    (void)unused;
    host_lock();
    uint64_t total = host_refusals.total;
    uint32_t threshold = host.settings.policy.burst_threshold;
    const host_refusal latest = host_refusals.recent[total % HOST_RECENT_REFUSALS];
    host_unlock();

    uint64_t count = total - watch.totals[watch.oldest];
    watch.totals[watch.oldest] = total;
    watch.oldest = (watch.oldest + 1) % WINDOW_TICKS;
    if (watch.quiet_for > 0)
        watch.quiet_for--;
    if (threshold > 0 && count >= threshold && watch.quiet_for == 0) {
        watch.quiet_for = QUIET_TICKS;
        notify(count, &latest);
    }
}

void mib_burst_start(void)
{
    for (size_t i = 0; i < WINDOW_TICKS; i++)
        watch.totals[i] = host_refusals.total;
    watch.alarm = snmp_alarm_register(TICK_SECONDS, SA_REPEAT, tick, NULL);
}

void mib_burst_stop(void)
{
    snmp_alarm_unregister(watch.alarm);
}
