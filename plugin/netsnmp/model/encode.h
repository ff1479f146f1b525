/* generateRequestMsg and generateResponseMsg: one encoder, fitted to the host's two buffers. */
#ifndef HOST_ENCODE_H
#define HOST_ENCODE_H

#include "netsnmp/host.h"

int host_encode_reverse(struct snmp_secmod_outgoing_params *parms);
int host_encode_forward(struct snmp_secmod_outgoing_params *parms);

#endif
