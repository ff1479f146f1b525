/* The start and end of a session. These take the lock. */
#ifndef HOST_SESSIONS_H
#define HOST_SESSIONS_H

#include "netsnmp/host.h"

/* Entries of the host's table. */
int host_session_setup(netsnmp_session *given, netsnmp_session *session);
int host_session_close(netsnmp_session *session);

/* Drops every state, with any last hint. */
void host_sessions_clear(void);

#endif
