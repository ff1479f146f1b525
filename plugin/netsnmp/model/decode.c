#include "decode.h"

#include "answers.h"
#include "netsnmp/guard/guard.h"
#include "netsnmp/peers/clocks.h"
#include "state_ref.h"
#include "tell.h"

static const struct {
    int statistic;
    int error;
} reports[] = {
    [UK_REPORT_UNSUPPORTED_LEVEL] = {STAT_USMSTATSUNSUPPORTEDSECLEVELS,
                                     SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL},
    [UK_REPORT_NOT_IN_TIME_WINDOW] = {STAT_USMSTATSNOTINTIMEWINDOWS, SNMPERR_USM_NOTINTIMEWINDOW},
    [UK_REPORT_UNKNOWN_USER] = {STAT_USMSTATSUNKNOWNUSERNAMES, SNMPERR_USM_UNKNOWNSECURITYNAME},
    [UK_REPORT_UNKNOWN_ENGINE] = {STAT_USMSTATSUNKNOWNENGINEIDS, SNMPERR_USM_UNKNOWNENGINEID},
    [UK_REPORT_WRONG_DIGEST] = {STAT_USMSTATSWRONGDIGESTS, SNMPERR_USM_AUTHENTICATIONFAILURE},
    [UK_REPORT_DECRYPTION_ERROR] = {STAT_USMSTATSDECRYPTIONERRORS, SNMPERR_USM_DECRYPTIONERROR},
};

/* Raises the counters that a status calls for, and gives the host's code for it. */
static int account(const uk_outcome *outcome)
{
    uk_status status = outcome->status;
    if (status == UK_OK) {
        if (outcome->authentic) {
            host.verified_count++;
            outcome->user->tally.verified++;
            outcome->user->tally.served += outcome->pdu.type != UK_PDU_REPORT;
            outcome->user->tally.last_success = (uint32_t)time(NULL);
        }
        return SNMPERR_SUCCESS;
    }

    host.discoveries += status == UK_DISCOVERY;
    host.time_syncs += status == UK_TIME_SYNC;
    uk_report report = uk_status_report(status);
    if (report != UK_REPORT_NONE) {
        snmp_increment_statistic(reports[report].statistic);
        return reports[report].error;
    }
    if (uk_status_reason(status) == UK_MALFORMED) {
        snmp_increment_statistic(STAT_SNMPINASNPARSEERRS);
        return SNMPERR_USM_PARSEERROR;
    }
    return status == UK_STALE_THERE ? SNMPERR_USM_NOTINTIMEWINDOW : SNMPERR_USM_GENERICERROR;
}

static uk_role role_of(const netsnmp_session *session)
{
    if (!session || session->isAuthoritative == SNMP_SESS_UNKNOWNAUTH)
        return UK_RECEIVER;
    return session->isAuthoritative == SNMP_SESS_AUTHORITATIVE ? UK_AGENT : UK_MANAGER;
}

/* Stock takes such an inform once it has heard of the engine, or if no Report is asked for. */
static bool takes_foreign_informs(const host_claim *claim, host_key_source source,
                                  const host_session *state, const uk_message *msg)
{
    return !claim->is_own_engine && !host_session_has_asked(state) &&
           (source == HOST_KEYS_CONFIGURED || source == HOST_KEYS_LINES) &&
           (!msg->reportable || host_engine_is_known(claim->engine));
}

static bool is_plain_report(const uk_message *msg)
{
    uk_scoped_pdu pdu;
    return uk_scoped_pdu_parse(msg->data, &pdu) && pdu.type == UK_PDU_REPORT;
}

static void judge(const struct snmp_secmod_incoming_params *parms, const uk_message *msg,
                  host_session *state, host_guard *guard, uk_outcome *outcome)
{
    uint8_t own_id[UK_ENGINE_MAX];
    uk_receiver receiver = {
        .role = role_of(parms->sess),
        .engine = host_engine_id(own_id),
        .time = host_engine_time(),
        .policy = guard->policy,
        .engines = &host.engines,
        .guard = &host.guard,
    };
    receiver.now = receiver.time.time;
    const host_claim claim = {
        .name = msg->user,
        .engine = msg->engine,
        .level = msg->level,
        .is_own_engine = uk_span_equal(msg->engine, receiver.engine),
        .listening = receiver.role != UK_MANAGER,
        .session = host_session_follows(state, msg->engine, false) ? state : NULL,
        .policy = guard->policy,
    };
    uk_candidates candidates;
    host_key_source source = host_find_credentials(&claim, &candidates);
    if (source == HOST_KEYS_NONE && host_session_hears_any_engine(state) &&
        msg->level == UK_NO_AUTH && is_plain_report(msg) &&
        (candidates.users[0] = host_session_user(state)))
        candidates.count = 1;
    receiver.takes_foreign_informs = takes_foreign_informs(&claim, source, state, msg);
    host_clock_prepare(&claim, source, &receiver);
    host_guard_process(guard, &receiver, msg, &candidates, *parms->scopedPdu, outcome);
    if (outcome->status == UK_OK)
        host_clock_learn(&claim, source, state, msg, outcome);
}

/*
 * A Report to a request of ours is the peer's word, and no attempt to get in, even if
 * we have no user for it: a peer with a new engine ID must not be logged, and banned.
 */
static bool is_refusal(const host_session *state, const uk_message *msg, const uk_outcome *outcome)
{
    if (outcome->status == UK_NO_SUCH_USER && host_session_has_asked(state))
        return !is_plain_report(msg);
    return uk_status_reason(outcome->status) != UK_NOT_REFUSED;
}

/*
 * The host drops an answer whose msgID it does not await. An error would do as much, but Zabbix
 * gives up a request when a read fails.
 */
static int withhold(netsnmp_pdu *pdu, int result)
{
    pdu->msgid = -1;
    return result == SNMPERR_SUCCESS ? result : SNMPERR_USM_GENERICERROR;
}

static void copy_out(uk_span from, void *to, size_t *len)
{
    *len = SNMP_MIN(from.len, *len);
    uk_span_copy(to, (uk_span){from.data, *len});
}

/*
 * After a refusal the host still parses *scopedPdu, for the Report's request-id. It
 * gets the plaintext of an unencrypted message, and otherwise its own zeroed buffer.
 */
static void hand_over(struct snmp_secmod_incoming_params *parms, const uk_message *msg,
                      const uk_outcome *outcome)
{
    /* The host's buffers are zeroed and longer than the longest name, which so ends in NUL. */
    copy_out(msg->engine, parms->secEngineID, parms->secEngineIDLen);
    copy_out(msg->user, parms->secName, parms->secNameLen);

    uk_span plain = outcome->status == UK_OK ? outcome->pdu.encoded : msg->data;
    if (outcome->status == UK_OK || (msg->level != UK_AUTH_PRIV && plain.data)) {
        *parms->scopedPdu = (u_char *)plain.data;
        *parms->scopedPduLen = plain.len;
    }
    size_t overhead = msg->whole.len - plain.len;
    *parms->maxSizeResponse = parms->maxMsgSize > overhead ? parms->maxMsgSize - overhead : 0;
    host_free_state_ref(*parms->secStateRef);
    *parms->secStateRef = host_state_ref(outcome->keys);
}

int host_decode(struct snmp_secmod_incoming_params *parms)
{
    uk_message msg;
    uk_outcome outcome = {.status = UK_BAD_PARAMETERS};
    /* The host has read the header too, more loosely. What it acts on must be what we check. */
    bool parsed =
        uk_message_parse((uk_span){parms->wholeMsg, parms->wholeMsgLen}, &msg) == UK_PARSED &&
        (int)msg.level == parms->secLevel &&
        (msg.level != UK_AUTH_PRIV || msg.data.len <= *parms->scopedPduLen);

    host_lock();
    host_session *state = parms->sess && parms->sess->version == SNMP_VERSION_3
                              ? host_session_of(parms->sess)
                              : host_session_find(parms->sess);
    host_guard guard;
    guard.policy = host_session_policy(state);
    bool admitted = host_guard_admits(&guard, parms, &msg, &outcome) && parsed;
    if (admitted && !*parms->scopedPdu) /* the host does not check that allocation */
        outcome.status = UK_INTERNAL_ERROR;
    else if (admitted)
        judge(parms, &msg, state, &guard, &outcome);
    int result = account(&outcome);

    host_refusal refusal;
    bool refused = is_refusal(state, &msg, &outcome);
    if (refused)
        host_tell_refusal(&msg, &outcome, parms->pdu, &refusal);
    bool has_asked = host_session_has_asked(state);
    if (has_asked && host_follow_answer(state, &msg, &outcome, refused ? refusal.hint : NULL))
        result = withhold(parms->pdu, result);
    /* A client's refusals reach its user as a hint, and only if the request fails. */
    bool is_client = has_asked && !host.is_daemon;
    host_unlock();

    if (refused && !is_client)
        host_log_refusal(&refusal);
    if (outcome.role == UK_RECEIVER &&
        (outcome.pdu.type == UK_PDU_TRAP || outcome.pdu.type == UK_PDU_INFORM))
        host_tell_notification(&msg, &outcome, parms->pdu);
    host_guard_tell(&guard);
    hand_over(parms, &msg, &outcome);
    return result;
}
