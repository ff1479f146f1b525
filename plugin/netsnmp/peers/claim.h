/* Who a message says it is from or for, and where it meets this program. */
#ifndef HOST_CLAIM_H
#define HOST_CLAIM_H

#include "session.h"

typedef struct {
    uk_span name;
    uk_span engine;
    uk_level level;
    bool is_own_engine;
    bool outgoing;
    /* The message arrived on a port where this program listens. */
    bool listening;
    /* The session that talks to this engine, or NULL. */
    host_session *session;
    /* What holds for the session that sends or receives it, whatever its engine. */
    const uk_policy *policy;
} host_claim;

#endif
