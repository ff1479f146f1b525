#include "mib.h"

#include "agent.h"
#include "burst.h"
#include "objects.h"
#include "user_rows.h"

static netsnmp_handler_registration *registration;

static void answer(netsnmp_agent_request_info *info, netsnmp_request_info *request)
{
    if (info->mode == MODE_GET) {
        mib_result result = mib_get(request->requestvb);
        if (result != MIB_FOUND)
            netsnmp_set_request_error(
                info, request, result == MIB_NO_OBJECT ? SNMP_NOSUCHOBJECT : SNMP_NOSUCHINSTANCE);
    } else if (info->mode == MODE_GETNEXT) {
        /* An inclusive request may match exactly. One left unanswered goes to the next subtree. */
        if (!request->inclusive || mib_get(request->requestvb) != MIB_FOUND)
            mib_get_next(request->requestvb);
    }
}

static int handle(netsnmp_mib_handler *handler, netsnmp_handler_registration *registered,
                  netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    (void)handler;
    (void)registered;
    host_lock();
    for (netsnmp_request_info *request = requests; request; request = request->next)
        if (!request->processed)
            answer(info, request);
    host_unlock();
    return SNMP_ERR_NOERROR;
}

/* snmptrapd and subagents have the agent library too, and would register over snmpd's copy. */
static bool is_master_agent(void)
{
    bool is_subagent = netsnmp_ds_get_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_ROLE);
    return netsnmp_register_handler && host.is_daemon && !is_subagent && !host_is_receiver();
}

void mib_start(void)
{
    static const oid root[] = {MIB_ROOT};
    if (registration || !is_master_agent())
        return;
    registration = netsnmp_create_handler_registration("usmkitMIB", handle, root, OID_LENGTH(root),
                                                       HANDLER_CAN_RONLY);
    if (registration && netsnmp_register_handler(registration) == MIB_REGISTERED_OK) {
        mib_burst_start();
        return;
    }
    registration = NULL; /* the agent frees one that it refuses */
    snmp_log(LOG_WARNING, "usmkit: USMKIT-MIB could not be registered\n");
}

void mib_stop(void)
{
    if (!registration)
        return;
    mib_burst_stop();
    mib_user_rows_clear();
    netsnmp_unregister_handler(registration);
    registration = NULL;
}
