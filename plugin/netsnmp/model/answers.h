/* What a received message means for the requests of its session. Call with the lock held. */
#ifndef HOST_ANSWERS_H
#define HOST_ANSWERS_H

#include "netsnmp/peers/session.h"

/*
 * For a session that has asked. `refusal` is the log's hint on the message, or NULL. Returns
 * whether to keep the message from the host, which then waits out its timeout.
 */
bool host_follow_answer(host_session *state, const uk_message *msg, const uk_outcome *outcome,
                        const char *refusal);

#endif
