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

/* The engine that a session talks to. */
typedef struct {
    uint8_t engine[UK_ENGINE_MAX];
    size_t engine_len;
    uk_clock clock;
    bool has_clock;
    /* The program has changed the host's clock for it since the session began. */
    bool is_overruled;
    bool has_edition;
    uint32_t edition;    /* of that entry in the host's table */
    uk_level best_level; /* that there are keys for, or 0 until it is looked up */
} host_peer;

enum { HOST_HELD_MAX = 16 };

/* Informs that wait for discovery. */
typedef struct {
    size_t count;
    netsnmp_pdu *pdus[HOST_HELD_MAX];
} host_held_informs;

typedef struct {
    uk_node node;
    const netsnmp_session *session;
    long id;
    struct session_list *handle; /* the host's for it, unless it is older than the module */
    /* The keys come from snmp.conf's defaults, not from the program. */
    bool has_default_keys;
    /* They come from a user that the program attached. */
    bool has_attached_user;
    host_local_key auth_key;
    host_local_key priv_key;
    uk_user *user;
    host_peer peer;
    bool has_asked; /* it has sent a request or an inform */
    /* The latest of those, and how often in a row it has been resent. */
    uint32_t last_message_id;
    long last_request_id;
    int resends;
    host_held_informs held;
    host_session_hint hint;
} host_session;

/* Entries of the host's table. They take the lock. */
int host_session_setup(netsnmp_session *given, netsnmp_session *session);
int host_session_close(netsnmp_session *session);

/* Drops every state, with any last hint. Takes the lock. */
void host_sessions_clear(void);

static inline uk_span host_session_name(const netsnmp_session *session)
{
    return uk_span_of(session->securityName, session->securityNameLen);
}

static inline uk_span host_session_engine(const netsnmp_session *session)
{
    return uk_span_of(session->securityEngineID, session->securityEngineIDLen);
}

/* The rest need the lock held. */

/* Made at first use, as a session may be older than the module. NULL for a listening one. */
host_session *host_session_of(const netsnmp_session *session);
/* The same, but never made. */
host_session *host_session_find(const netsnmp_session *session);

/* The credentials that the session holds now. NULL without memory. */
uk_user *host_session_user(host_session *state);

/* From 5.9.5 on, stock hands a session the Reports of any engine, so a wrong ID fails at once. */
bool host_session_hears_any_engine(const host_session *state);

/*
 * Whether this is the engine that the session talks to. A session without an engine ID
 * leaves that to each PDU, and turns to this one if it `may_choose`.
 */
bool host_session_follows(host_session *state, uk_span engine, bool may_choose);

#endif
