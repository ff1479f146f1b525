#include "lifecycle.h"

#include "identity.h"
#include "netsnmp/config/config.h"
#include "netsnmp/config/create_user.h"
#include "netsnmp/explain/refusal.h"
#include "netsnmp/model/secmod.h"
#include "netsnmp/model/sessions.h"
#include "netsnmp/tables/user_table.h"
#include "own_clock.h"
#include "record.h"
#include "usm/init.h"

#include <net-snmp/agent/agent_callbacks.h>
#include <pthread.h>

static struct {
    const host_companion *companion;
    bool subscribed;
    bool preloaded;
    unsigned dlmod_loads;
    bool reloading;
} life;

static void announce(void)
{
    if (!host.is_daemon && !snmp_get_do_debugging())
        return;
    char line[128];
    snprintf(line, sizeof line, "usmkit %s active: kernel=%s crypto=%s self-test=%s\n",
             USMKIT_VERSION, hc_kernel(), uk_backend_name(uk_active_backend()),
             host.self_test_passed ? "passed" : "failed");
    if (host.is_daemon)
        snmp_log(LOG_INFO, "%s", line);
    else
        DEBUGMSGTL(("usmkit", "%s", line));
}

/* Clocks, counters and the replay guard stay, in case we are loaded again. */
static void stop(host_standing standing)
{
    if (!host.is_in_charge)
        return;
    host_record_standing(standing);
    host_own_clock_forget();
    life.companion->stop();
    host_log_suppressed();
    host_create_user_remove();
    host_secmod_remove();
    host_sessions_clear();
    host_config_clear();
    host_lock();
    host_users_clear();
    host_unlock();
}

static void warn_of_stock(unsigned alarm, void *unused)
{
    (void)alarm;
    (void)unused;
    snmp_log(LOG_WARNING, "usmkit: unloaded; stock USM handles SNMPv3 from now on, and ignores "
                          "all usmkit lines\n");
}

static void stop_if_unwanted(void)
{
    if (life.preloaded || life.dlmod_loads > 0 || life.reloading || !host.is_in_charge)
        return;
    stop(HOST_STOOD_DOWN);
    host_config_forget();
    /* snmpd also unloads us as it exits. An alarm goes off only if it carries on. */
    if (!snmp_alarm_register(0, 0, warn_of_stock, NULL))
        warn_of_stock(0, NULL);
}

/*
 * With `reverseEncodeBER no`, Net-SNMP 5.9 and 5.10 encodes forwards but looks for
 * the result at the end of its buffer, and sends an empty datagram. No encoder can
 * reach that offset. The octets mean the same either way, so we set it back.
 */
static void repair_encoding(void)
{
    if (netsnmp_ds_get_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_REVERSE_ENCODE))
        return;
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_REVERSE_ENCODE, 1);
    if (host.is_daemon)
        snmp_log(LOG_NOTICE, "usmkit: overriding 'reverseEncodeBER no', under which Net-SNMP "
                             "sends empty messages\n");
}

static void before_reading(void)
{
    host_config_begin();
    if (!host.is_in_charge)
        return;
    host_config_load();
    if (life.preloaded)
        announce();
}

static void after_reading(void)
{
    life.reloading = false;
    if (!host_config_holds_dlmod())
        stop_if_unwanted();
    host_config_end();
    if (!host.is_in_charge)
        return;
    repair_encoding();
    host_identity_review();
    host_own_clock_set();
    host_lock();
    host.readings++;
    host_users_refresh();
    host_unlock();
}

/* The host drops every callback after this. */
static void shut_down(void)
{
    stop(life.preloaded ? HOST_WAITING : HOST_STOOD_DOWN);
    host_lock();
    uk_engines_set_max(&host.engines, 0);
    uk_replay_clear(&host.guard);
    host_unlock();
    life.subscribed = false;
}

/*
 * On SIGHUP snmpd unloads and reloads each dlmod. Stock must not take over in between.
 * From 5.9.5 on, the unloading comes earlier, as the pre-MIB lines are read again.
 */
static void before_reload(void)
{
    life.reloading = true;
}

static const struct {
    int major;
    int minor;
    void (*handle)(void);
} events[] = {
    {SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_PRE_UPDATE_CONFIG, before_reload},
    {SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_PRE_PREMIB_READ_CONFIG, before_reload},
    {SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_PRE_READ_CONFIG, before_reading},
    {SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_POST_READ_CONFIG, after_reading},
    {SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_SHUTDOWN, shut_down},
};

static int on_event(int major, int minor, void *server_arg, void *client_arg)
{
    (void)server_arg;
    (void)client_arg;
    for (size_t i = 0; i < UK_COUNT(events); i++)
        if (events[i].major == major && events[i].minor == minor)
            events[i].handle();
    return SNMPERR_SUCCESS;
}

bool host_listen_for(int major, int minor, SNMPCallback *callback)
{
    snmp_unregister_callback(major, minor, callback, NULL, 0);
    return snmp_register_callback(major, minor, callback, NULL) == SNMPERR_SUCCESS;
}

static bool subscribe(void)
{
    if (life.subscribed)
        return true;
    for (size_t i = 0; i < UK_COUNT(events); i++)
        if (!host_listen_for(events[i].major, events[i].minor, on_event))
            return false;
    return life.subscribed = true;
}

/* A client that leaves its session open still gets its hint, unless it exits from under us. */
static void at_exit(void)
{
    if (host_lock_is_free())
        host_sessions_clear();
}

static void once_per_process(void)
{
    host.on_settings = host_record_settings;
    pthread_atfork(NULL, NULL, host_record_count_afresh);
    atexit(at_exit);
}

static bool start(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const char *problem = !uk_init()               ? "no random numbers or no memory"
                          : !subscribe()           ? "out of memory"
                          : !host_secmod_install() ? "this Net-SNMP has no USM to take over"
                                                   : NULL;
    if (problem) {
        host_record_standing(HOST_STOOD_DOWN);
        snmp_log(LOG_ERR, "usmkit: not loaded: %s. Stock USM stays in use.\n", problem);
        return false;
    }
    pthread_once(&once, once_per_process);
    /* init_agent() registers this token, and promises a loop that runs alarms. */
    host.is_daemon = host_config_handler("agentuser") != NULL;
    host_create_user_install();
    life.companion->start();
    return true;
}

void host_set_companion(const host_companion *companion)
{
    life.companion = companion;
}

void host_start_for_good(void)
{
    if (!host.is_in_charge)
        life.preloaded = start();
}

void host_load(void)
{
    bool first_load = life.dlmod_loads++ == 0;
    if (!host.is_in_charge) {
        if (!start())
            return;
        host_config_load();
        /* Loaded by a dlmod line, the host reads on; by dlmodTable, it is not reading. */
        if (life.reloading ||
            !netsnmp_ds_get_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_HAVE_READ_CONFIG))
            host_config_begin();
        else
            host_own_clock_set();
    }
    if (first_load && !life.preloaded)
        announce();
}

void host_unload(void)
{
    if (life.dlmod_loads > 0)
        life.dlmod_loads--;
    stop_if_unwanted();
}
