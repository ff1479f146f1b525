/* Where the host's transports say that a PDU came from, or will send it. */
#ifndef HOST_PLACES_H
#define HOST_PLACES_H

#include "netsnmp/host.h"

uk_address host_source_of(const netsnmp_pdu *pdu);

/* With the lock held. False if the session's transport cannot be found. */
bool host_destination_of(netsnmp_session *session, const netsnmp_pdu *pdu, uk_address *to);

#endif
