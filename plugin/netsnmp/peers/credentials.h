/* Chooses whose keys a message gets. Call with the lock held. */
#ifndef HOST_CREDENTIALS_H
#define HOST_CREDENTIALS_H

#include "session.h"

typedef struct {
    uk_span name;
    uk_span engine;
    uk_level level;
    bool is_own_engine;
    bool outgoing;
    /* The message arrived on a port where this program listens. */
    bool listening;
    /* The session whose own exchange it is part of, or NULL. */
    host_session *session;
} host_claim;

void host_find_credentials(const host_claim *claim, uk_candidates *found);

#endif
