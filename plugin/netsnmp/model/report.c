#include "report.h"

#include "discovery.h"
#include "state_ref.h"
#include "tell.h"

static bool has_report(int result, const netsnmp_pdu *pdu)
{
    switch (result) {
    case SNMPERR_USM_NOTINTIMEWINDOW: /* it comes with keys if the clock was ours */
        return host_state_keys(pdu->securityStateRef) != NULL;
    case SNMPERR_USM_AUTHENTICATIONFAILURE:
    case SNMPERR_USM_DECRYPTIONERROR:
    case SNMPERR_USM_UNKNOWNENGINEID:
    case SNMPERR_USM_UNKNOWNSECURITYNAME:
    case SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL:
        return true;
    default:
        return false;
    }
}

/* RFC 3412 section 6.4: the flag counts only where the PDU could not be read. */
static bool wants_report(const netsnmp_pdu *pdu)
{
    return pdu->command ? SNMP_CMD_CONFIRMED(pdu->command) : pdu->flags & SNMP_MSG_FLAG_RPRT_BIT;
}

static void send_report(struct session_list *slp, int result, netsnmp_pdu *pdu)
{
    u_long flags = pdu->flags;
    pdu->flags |= UCD_MSG_FLAG_FORCE_PDU_COPY;
    netsnmp_pdu *report = snmp_clone_pdu(pdu);
    pdu->flags = flags;
    if (!report)
        return;
    report->flags = flags;

    /* Making the Report drops its state, but one about time is signed with the sender's key. */
    uk_keys *keys = host_state_keys(pdu->securityStateRef);
    bool made = snmpv3_make_report(report, result) == SNMPERR_SUCCESS;
    if (made && keys && !report->securityStateRef)
        report->securityStateRef = host_state_ref(uk_keys_hold(keys));
    if (!made || !snmp_sess_send(slp, report))
        snmp_free_pdu(report);
}

/*
 * snmpd sends authenticationFailure traps from this callback. A client's callback
 * would take the PDU for a genuine answer, so it sees only Reports, which it also
 * accepts with no MAC at all.
 */
static void announce_wrong_digest(netsnmp_session *session, netsnmp_pdu *pdu)
{
    if (!session->callback ||
        (session->isAuthoritative != SNMP_SESS_AUTHORITATIVE && pdu->command != SNMP_MSG_REPORT))
        return;
    int saved = session->s_snmp_errno;
    session->s_snmp_errno = SNMPERR_USM_AUTHENTICATIONFAILURE;
    host_discovery_must_not_wait(session->isAuthoritative == SNMP_SESS_AUTHORITATIVE);
    session->callback(NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE, session, (int)pdu->reqid, pdu,
                      session->callback_magic);
    host_discovery_must_not_wait(false);
    session->s_snmp_errno = saved;
}

/* The host itself found the flags or the PDU malformed. */
static void record_malformed(int result, const netsnmp_pdu *pdu)
{
    const uk_message msg = {
        .user = uk_span_of(pdu->securityName, pdu->securityNameLen),
        .engine = uk_span_of(pdu->securityEngineID, pdu->securityEngineIDLen),
    };
    const uk_outcome outcome = {.status = result == SNMPERR_INVALID_MSG ? UK_BAD_PARAMETERS
                                                                        : UK_BAD_DATA};
    host_refusal refusal;
    host_lock();
    host_tell_refusal(&msg, &outcome, pdu, &refusal);
    host_unlock();
    host_log_refusal(&refusal);
}

void host_report(struct session_list *slp, netsnmp_transport *transport, netsnmp_session *session,
                 int result, netsnmp_pdu *pdu)
{
    (void)transport;
    if (result == SNMPERR_ASN_PARSE_ERR || result == SNMPERR_INVALID_MSG)
        record_malformed(result, pdu);
    if (result == SNMPERR_USM_AUTHENTICATIONFAILURE)
        announce_wrong_digest(session, pdu);
    if (has_report(result, pdu) && wants_report(pdu))
        send_report(slp, result, pdu);

    /*
     * The host would go on to answer an RFC 5343 probe although we have refused it: signed, or to
     * a sender who is to get silence.
     */
    if (pdu->securityLevel != SNMP_SEC_LEVEL_NOAUTH || result == SNMPERR_USM_GENERICERROR)
        pdu->contextEngineIDLen = 0;
}
