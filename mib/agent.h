/*
 * The agent library, without linking it: the module is also loaded into clients,
 * which have only libnetsnmp. There these weak symbols are NULL.
 */
#ifndef MIB_AGENT_H
#define MIB_AGENT_H

#include "netsnmp/host.h"

#include <net-snmp/agent/net-snmp-agent-includes.h>

#pragma weak netsnmp_create_handler_registration
#pragma weak netsnmp_register_handler
#pragma weak netsnmp_set_request_error
#pragma weak netsnmp_unregister_handler
#pragma weak send_v2trap

#endif
