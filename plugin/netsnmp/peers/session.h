/* What we keep for each session that a program opens: its own credentials and its peer's clock. */
#ifndef HOST_SESSION_H
#define HOST_SESSION_H

#include "netsnmp/explain/session_hint.h"

/* A session points to its localized keys, and the program may free them once it is open. */
typedef struct {
    const u_char *source;
    size_t len;
    uint8_t octets[UK_KEY_MAX];
} host_local_key;

typedef struct {
    uk_node node;
    const netsnmp_session *session;
    long id;
    /* The keys come from snmp.conf's defaults, not from the program. */
    bool has_default_keys;
    /* They come from a user that the program attached. */
    bool has_attached_user;
    host_local_key auth_key;
    host_local_key priv_key;
    uk_user *user;
    uint8_t engine[UK_ENGINE_MAX];
    size_t engine_len;
    uk_clock clock;
    host_advice advice;
} host_session;

/* Entries of the host's table. They take the lock. */
int host_session_setup(netsnmp_session *given, netsnmp_session *session);
int host_session_ready(struct session_list *slp, netsnmp_session *session);
int host_session_close(netsnmp_session *session);

/* Drops every state, with any last advice. Takes the lock. */
void host_sessions_clear(void);

/* The rest need the lock held. */

/* Made at first use, as a session may be older than the module. NULL for a listening one. */
host_session *host_session_of(const netsnmp_session *session);

/* The credentials that the session holds now. NULL without memory. */
uk_user *host_session_user(host_session *state);

/* Whether a message under this name and engine is part of the session's own exchange. */
bool host_session_covers(host_session *state, uk_span name, uk_span engine, bool outgoing);

/* Takes the peer's clock from an unauthenticated Report, until an authentic message gives it. */
void host_session_guess_clock(host_session *state, const uk_message *report, uint32_t now);

#endif
