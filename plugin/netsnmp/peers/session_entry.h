/* Enters a session's user in the host's table, where programs expect to find it. */
#ifndef HOST_SESSION_ENTRY_H
#define HOST_SESSION_ENTRY_H

#include "netsnmp/host.h"

/* An entry of the host's table, called when a session opens and again after discovery. */
int host_session_ready(struct session_list *slp, netsnmp_session *session);

#endif
