/* What we keep for each session that a program opens: its own credentials and its peer's clock. */
#ifndef HOST_SESSION_H
#define HOST_SESSION_H

#include "requests.h"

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
    /* Set where `usmkit run` has given a tool another cipher, as Net-SNMP may lack this one. */
    const uk_priv_protocol *real_cipher;
    host_local_key auth_key;
    host_local_key priv_key;
    uk_user *user;
    host_peer peer;
    host_requests sent;
    host_held_informs held;
    bool has_read_its_file;
    struct host_peer_lines *lines;  /* those of hosts/NAME.conf, or NULL */
    struct host_session_hint *hint; /* from malloc(), and not ours to read; or NULL */
} host_session;

/* These take the lock. */

/* Reads the usmkit lines of hosts/NAME.conf for the session, unless that has been done. */
void host_session_read_file(const netsnmp_session *session);

/* The caller then owns the state, which may be NULL, or the table of them all. */
host_session *host_session_detach(const netsnmp_session *session);
uk_table host_sessions_detach(void);

static inline bool host_session_is_sending(const netsnmp_session *session)
{
    return session && session->isAuthoritative == SNMP_SESS_NONAUTHORITATIVE &&
           session->securityModel == SNMP_SEC_MODEL_USM;
}

static inline bool host_session_has_asked(const host_session *state)
{
    return state && state->sent.count > 0;
}

static inline uk_span host_session_name(const netsnmp_session *session)
{
    return uk_span_of(session->securityName, session->securityNameLen);
}

static inline uk_span host_session_engine(const netsnmp_session *session)
{
    return uk_span_of(session->securityEngineID, session->securityEngineIDLen);
}

/* The rest need the lock held. */

void host_session_free(host_session *state);

/* Notes whether the program gave the session its keys. `given` is what it asked to be opened. */
void host_session_note_keys(host_session *state, const netsnmp_session *given);

/* Made at first use, as a session may be older than the module. NULL for a listening one. */
host_session *host_session_of(const netsnmp_session *session);
/* The same, but never made. */
host_session *host_session_find(const netsnmp_session *session);

/* The program's policy, with the lines for this session's peer. `state` may be NULL. */
const uk_policy *host_session_policy(host_session *state);

/* Appends the usmkitUser lines that may serve a session: its peer's, the program's, snmp.conf's. */
void host_session_match_lines(const host_session *state, uk_span name, uk_span engine,
                              uk_candidates *found);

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
