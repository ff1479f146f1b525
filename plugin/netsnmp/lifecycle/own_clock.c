#include "own_clock.h"

#include "netsnmp/peers/clocks.h"
#include "netsnmp/tables/clock_table.h"

#include <errno.h>
#include <net-snmp/agent/ds_agent.h>
#include <time.h>

static uint32_t wall_boots; /* 0 until they are chosen */

bool host_is_authoritative(void)
{
    return host.is_daemon &&
           (host_is_receiver() ||
            !netsnmp_ds_get_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_ROLE));
}

/*
 * Boots are the second in which we start. We use them only once that second is over, so the next
 * start has more, however soon it comes. Finer ticks would not need the wait to be so long, but
 * 31 bits of them would run out within the life of an installation.
 */
static uint32_t choose_boots(void)
{
    struct timespec left;
    uint32_t second = host_wall_seconds(&left);
    if (!second && host.is_daemon)
        snmp_log(LOG_WARNING, "usmkit: usmkitOwnClock wall has no effect, as the time of day is "
                              "not between 2020 and 2087; set it, then reload\n");
    if (!second)
        return 0;
    while (host_is_authoritative() && nanosleep(&left, &left) != 0 && errno == EINTR)
        continue;
    /* Where there is a persistent file, it outlasts a time of day that has stepped back. */
    return SNMP_MAX(second, host_engine_time().boots);
}

void host_own_clock_set(void)
{
    if (!host.settings.policy.wall_clock)
        wall_boots = 0;
    else if (!wall_boots)
        wall_boots = choose_boots();
    if (!wall_boots)
        return;

    /* This handler adds one. Unlike snmpv3_set_engineBootsAndTime(), it leaves the time alone. */
    char before[16];
    uint8_t id[UK_ENGINE_MAX];
    snprintf(before, sizeof before, "%u", wall_boots - 1);
    host_lock();
    engineBoots_conf("engineBoots", before);
    host_clock_table_enter(host_engine_id(id), host_engine_time(), true);
    host_unlock();
}

void host_own_clock_forget(void)
{
    wall_boots = 0;
}
