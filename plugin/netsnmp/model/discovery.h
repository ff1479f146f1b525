/* RFC 3414 section 4: an empty request draws a Report that carries the peer's engine ID. */
#ifndef HOST_DISCOVERY_H
#define HOST_DISCOVERY_H

#include "netsnmp/host.h"

/* An entry of the host's table. Like stock's, it waits for the answer. */
int host_discovery(struct session_list *slp, netsnmp_session *session);

/*
 * Brackets the sending of a notification that an unauthenticated sender has caused.
 * An inform to a receiver whose engine ID is unknown then goes out later, if the
 * receiver answers, and the daemon carries on meanwhile.
 */
void host_discovery_must_not_wait(bool must_not);

/* True if this PDU is such an inform. A copy is then held back, and it must not be encoded. */
bool host_discovery_holds_back(netsnmp_session *session, netsnmp_pdu *pdu);

#endif
