/* processIncomingMsg, as the host calls it. */
#ifndef HOST_DECODE_H
#define HOST_DECODE_H

#include "netsnmp/host.h"

int host_decode(struct snmp_secmod_incoming_params *parms);

#endif
