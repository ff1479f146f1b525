/* RFC 3414 section 4: an empty request draws a Report that carries the peer's engine ID. */
#include "secmod.h"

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
