#include "library_start.h"

#include "linkage.h"
#include "netsnmp/lifecycle/lifecycle.h"

#include <locale.h>

static struct {
    bool is_awaited;
    bool is_hooked;
    bool has_started;
    bool is_shut_down;
} library;

/* snmpd opens its internal session between this and before_users(). */
static void at_start(void)
{
    library.has_started = true;
}

/* By now model 3 is registered, and no user has been read. */
static void before_users(void)
{
    if (!host_other_copy("init_usmkit"))
        host_start_for_good();
}

/* A program can put the library together from its parts, and leave out the one that calls us. */
static void at_new_session(void)
{
    if (library.has_started || !find_sec_mod(SNMP_SEC_MODEL_USM))
        return;
    library.has_started = true;
    snmp_log(LOG_WARNING, "usmkit: not loaded: this program has not called init_snmp(). "
                          "Stock USM stays in use.\n");
}

static void at_shutdown(void)
{
    library.has_started = false;
    library.is_shut_down = true;
    if (!library.is_hooked)
        snmp_log(LOG_WARNING, "usmkit: if this program starts Net-SNMP again, stock USM will be in "
                              "charge, as the module could not hook this library\n");
}

static const struct {
    int minor;
    void (*handle)(void);
} events[] = {
    {SNMP_CALLBACK_POST_PREMIB_READ_CONFIG, before_users},
    {SNMP_CALLBACK_PRE_PREMIB_READ_CONFIG, at_start},
    {SNMP_CALLBACK_SESSION_INIT, at_new_session},
    {SNMP_CALLBACK_SHUTDOWN, at_shutdown},
};

static int on_event(int major, int minor, void *server_arg, void *client_arg)
{
    (void)major;
    (void)server_arg;
    (void)client_arg;
    for (size_t i = 0; i < UK_COUNT(events); i++)
        if (events[i].minor == minor)
            events[i].handle();
    return SNMPERR_SUCCESS;
}

static void subscribe(void)
{
    library.is_shut_down = false;
    for (size_t i = 0; i < UK_COUNT(events); i++) {
        if (!host_listen_for(SNMP_CALLBACK_LIBRARY, events[i].minor, on_event)) {
            snmp_unregister_callback(SNMP_CALLBACK_LIBRARY, events[0].minor, on_event, NULL, 0);
            fputs("usmkit: not loaded: out of memory. Stock USM stays in use.\n", stderr);
            fflush(stderr);
            return;
        }
    }
}

/*
 * snmp_shutdown() drops every callback, and init_snmp() cannot be interposed for a caller that
 * uses dlsym() or RTLD_DEEPBIND, nor within a library linked with -Bsymbolic-functions. But
 * init_snmp() alone calls setlocale(), once a start, and that call has to leave the library.
 */
static char *hooked_setlocale(int category, const char *locale)
{
    subscribe();
    return setlocale(category, locale);
}

void host_await_every_start(void)
{
    if (library.is_awaited || find_sec_mod(SNMP_SEC_MODEL_USM))
        return;
    library.is_awaited = true;
    library.is_hooked = host_rebind("setlocale", (loaded_function *)hooked_setlocale) != NULL;
    subscribe();
}

/*
 * Without us, dlclose() would have unloaded the library along with its binding. We keep it loaded,
 * and PHP leaves a flag set in it that would stop Net-SNMP from reading snmp.conf ever again.
 */
void host_binding_reopened(void)
{
    if (library.is_shut_down)
        netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_PERSIST_STATE, 0);
}
