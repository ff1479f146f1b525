/* Who an outgoing message is from: its name, engine, clock and keys. */
#ifndef HOST_SENDER_H
#define HOST_SENDER_H

#include "netsnmp/host.h"
#include "usm/outgoing.h"

/*
 * Fills in all of `msg` but the header and the ScopedPDU, and returns an SNMPERR
 * code. On success the caller releases msg->keys. Takes the lock.
 */
int host_identify_sender(const struct snmp_secmod_outgoing_params *parms, uk_outgoing *msg);

#endif
