/* Enters a session's user in the host's table, where programs expect to find it. */
#ifndef HOST_SESSION_ENTRY_H
#define HOST_SESSION_ENTRY_H

#include "session.h"

/* An entry of the host's table, called when a session opens and again after discovery. */
int host_session_ready(struct session_list *slp, netsnmp_session *session);

/*
 * A session that is older than the module has its entry already. Under usmkitOverride that holds
 * a dummy, and a port would not know of an override in hosts/NAME.conf. Call with the lock held.
 */
void host_session_withdraw_dummy(host_session *state);

#endif
