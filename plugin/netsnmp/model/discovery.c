#include "discovery.h"

#include "netsnmp/peers/session.h"
#include "netsnmp/peers/session_entry.h"

static _Thread_local struct {
    bool must_not_wait;
    struct session_list *undiscovered; /* from host_discovery() until its PDU is encoded */
} thread;

static netsnmp_pdu *new_probe(void)
{
    netsnmp_pdu *probe = snmp_pdu_create(SNMP_MSG_GET);
    if (!probe)
        return NULL;
    probe->version = SNMP_VERSION_3;
    probe->securityModel = SNMP_SEC_MODEL_USM;
    probe->securityLevel = SNMP_SEC_LEVEL_NOAUTH;
    probe->securityName = strdup(""); /* NULL would mean the session's name */
    probe->securityNameLen = 0;
    if (probe->securityName)
        return probe;
    snmp_free_pdu(probe);
    return NULL;
}

int host_discovery(struct session_list *slp, netsnmp_session *session)
{
    /* 5.10 calls this even for a session that was given its engine ID. */
    if (snmp_sess_session(slp)->securityEngineIDLen > 0)
        return SNMPERR_SUCCESS;
    if (thread.must_not_wait) {
        thread.undiscovered = slp;
        return SNMPERR_SUCCESS;
    }
    netsnmp_pdu *probe = new_probe();
    if (!probe) {
        session->s_snmp_errno = SNMPERR_MALLOC;
        return SNMPERR_GENERR;
    }

    /* The host copies the engine ID from the Report into the session; host_decode, the clock. */
    netsnmp_pdu *response = NULL;
    session->flags |= SNMP_FLAGS_DONT_PROBE; /* or sending the probe would start another */
    int status = snmp_sess_synch_response(slp, probe, &response);
    bool answered = response != NULL;
    snmp_free_pdu(response);
    if (snmp_sess_session(slp)->securityEngineIDLen > 0) {
        session->s_snmp_errno = SNMPERR_SUCCESS;
        return SNMPERR_SUCCESS;
    }

    session->flags &= ~(u_long)SNMP_FLAGS_DONT_PROBE;
    session->s_snmp_errno = status == STAT_TIMEOUT ? SNMPERR_TIMEOUT
                            : answered             ? SNMPERR_INVALID_MSG
                                                   : SNMPERR_UNKNOWN_ENG_ID;
    return SNMPERR_GENERR;
}

void host_discovery_must_not_wait(bool must_not)
{
    thread.must_not_wait = must_not;
    thread.undiscovered = NULL;
}

static host_held_informs take_held(const netsnmp_session *session)
{
    host_held_informs held = {0};
    host_lock();
    host_session *state = host_session_find(session);
    if (state) {
        held = state->held;
        state->held.count = 0;
    }
    host_unlock();
    return held;
}

/* The host would copy the engine ID only after this callback. */
static bool learn_engine(struct session_list *slp, netsnmp_session *session, netsnmp_pdu *report)
{
    if (session->securityEngineIDLen == 0 && report->securityEngineIDLen > 0)
        snmpv3_clone_engineID(&session->securityEngineID, &session->securityEngineIDLen,
                              report->securityEngineID, report->securityEngineIDLen);
    return session->securityEngineIDLen > 0 && host_session_ready(slp, session) == SNMPERR_SUCCESS;
}

/* The host ends or resends a request only if its callback says 1; the session's own might not. */
static int ignore_answer(int op, netsnmp_session *session, int reqid, netsnmp_pdu *pdu, void *magic)
{
    (void)op;
    (void)session;
    (void)reqid;
    (void)pdu;
    (void)magic;
    return 1;
}

static int release_held(int op, netsnmp_session *session, int reqid, netsnmp_pdu *pdu, void *slp)
{
    (void)reqid;
    if (op == NETSNMP_CALLBACK_OP_RESEND)
        return 1;
    host_held_informs held = take_held(session);
    /* Hosts differ in the `op` under which they pass a Report. */
    bool is_known = pdu && pdu->command == SNMP_MSG_REPORT && learn_engine(slp, session, pdu);
    for (size_t i = 0; i < held.count; i++)
        if (!is_known || !snmp_sess_async_send(slp, held.pdus[i], ignore_answer, NULL))
            snmp_free_pdu(held.pdus[i]);
    return 1;
}

static void probe_without_waiting(struct session_list *slp, netsnmp_session *session)
{
    netsnmp_pdu *probe = new_probe();
    session->flags |= SNMP_FLAGS_DONT_PROBE;
    if (!probe || !snmp_sess_async_send(slp, probe, release_held, slp)) {
        snmp_free_pdu(probe);
        release_held(NETSNMP_CALLBACK_OP_SEND_FAILED, session, 0, NULL, slp);
    }
    session->flags &= ~(u_long)SNMP_FLAGS_DONT_PROBE;
}

bool host_discovery_holds_back(netsnmp_session *session, netsnmp_pdu *pdu)
{
    struct session_list *slp = pdu->command == SNMP_MSG_INFORM ? thread.undiscovered : NULL;
    if (!slp)
        return false;
    thread.undiscovered = NULL;

    netsnmp_pdu *copy = snmp_clone_pdu(pdu);
    size_t count = 0;
    host_lock();
    host_session *state = host_session_of(session);
    if (copy && state && state->held.count < HOST_HELD_MAX) {
        state->held.pdus[state->held.count] = copy;
        count = ++state->held.count;
    }
    host_unlock();
    if (count == 0)
        snmp_free_pdu(copy);
    else if (count == 1)
        probe_without_waiting(slp, session);
    return true;
}
