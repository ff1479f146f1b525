/* Logs an authorizationError that a higher security level might have avoided. */
#ifndef HOST_DENIAL_H
#define HOST_DENIAL_H

#include "netsnmp/peers/claim.h"

/* `reply` is on its way out under `claim`. Takes the lock. */
void host_log_denial(const host_claim *claim, const netsnmp_pdu *reply);

#endif
