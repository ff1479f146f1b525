#include "guard.h"

#include "places.h"

/* A request that has gone out. */
typedef struct host_asked {
    long session;
    uint32_t message_id;
    /* If it was signed, and for an unlisted address: that address, and a hash of its engine ID. */
    bool teaches;
    uk_address to;
    uint64_t engine;
} host_asked;

/* The host counts msgIDs up, so these are the latest requests. */
enum { ASKED_MAX = 16384 };
static host_asked asked[ASKED_MAX];

static bool checks_engines(const uk_policy *policy)
{
    return policy->known_engines || policy->known_engines_lost;
}

static bool is_on(const uk_policy *policy)
{
    return checks_engines(policy) || uk_sources_restrict(&policy->sources);
}

static uk_status refuse_engine(host_guard *guard, const char *why)
{
    snprintf(guard->hint, sizeof guard->hint, "%s", why);
    return UK_ENGINE_NOT_KNOWN;
}

static uk_status weigh(host_guard *guard, const uk_known_finding *finding)
{
    const uk_policy *policy = guard->policy;
    if (finding->verdict == UK_KNOWN_MATCH ||
        (finding->verdict == UK_KNOWN_UNLISTED && !policy->refuse_unlisted))
        return UK_OK;
    uk_known_hint(policy->known_engines, finding, guard->hint, sizeof guard->hint);
    return UK_ENGINE_NOT_KNOWN;
}

static uk_status check_engine(host_guard *guard, const uk_address *address, uk_span engine,
                              uk_known_finding *finding)
{
    const uk_policy *policy = guard->policy;
    if (policy->known_engines_lost)
        return refuse_engine(guard, "no engine is trusted because a usmkitKnownEngines line could "
                                    "not be read; see the error logged at start");
    uk_known_look_up(policy->known_engines, address, engine, finding);
    return weigh(guard, finding);
}

void host_guard_request(host_guard *guard, const struct snmp_secmod_outgoing_params *parms,
                        uk_span engine, uk_outcome *outcome)
{
    if (!is_on(guard->policy))
        return;
    host_asked request = {.session = parms->session->sessid,
                          .message_id = (uint32_t)parms->pdu->msgid};
    if (parms->secLevel >= UK_AUTH && checks_engines(guard->policy)) {
        uk_known_finding finding;
        outcome->status = host_destination_of(parms->session, parms->pdu, &request.to)
                              ? check_engine(guard, &request.to, engine, &finding)
                              : refuse_engine(guard, "usmkitKnownEngines needs the peer's address, "
                                                     "and this session does not show it");
        if (outcome->status != UK_OK) {
            outcome->explanation = guard->hint;
            uk_keys_release(outcome->keys);
            outcome->keys = NULL;
            return;
        }
        request.teaches = finding.verdict == UK_KNOWN_UNLISTED;
        request.engine = request.teaches ? uk_table_hash(engine) : 0;
    }
    asked[request.message_id % ASKED_MAX] = request;
}

/* Sessions that share a socket read each other's answers. */
static const host_asked *request_for(const netsnmp_session *session, const uk_message *msg)
{
    const host_asked *request = &asked[msg->id % ASKED_MAX];
    return request->message_id == msg->id && (request->session == session->sessid ||
                                              session->flags & SNMP_FLAGS_SHARED_SOCKET)
               ? request
               : NULL;
}

/* As far as can be told before the MAC. Such a message draws no Report. */
static bool looks_like_answer(const uk_message *msg)
{
    uk_scoped_pdu pdu;
    return msg->level == UK_AUTH_PRIV
               ? !msg->reportable
               : uk_scoped_pdu_parse(msg->data, &pdu) && uk_pdu_is_response(pdu.type);
}

static uk_status refuse_source(host_guard *guard, uk_status status)
{
    bool for_anyone = guard->for_anyone != UK_SOURCE_ALLOWED;
    const char *whose = for_anyone ? "*" : "NAME";
    if ((for_anyone ? guard->for_anyone : guard->for_user) == UK_SOURCE_CLOSED)
        snprintf(guard->hint, sizeof guard->hint,
                 "%s is refused because a usmkitAllow line could not be read; see the error logged "
                 "at start",
                 for_anyone ? "every sender" : "this user");
    else if (guard->source.kind == UK_NO_ADDRESS)
        snprintf(guard->hint, sizeof guard->hint,
                 "'usmkitAllow %s' admits nobody on a transport without an IP address", whose);
    else
        snprintf(guard->hint, sizeof guard->hint,
                 "no usmkitAllow line for %s covers this sender; if it is yours, add 'usmkitAllow "
                 "%s %s'",
                 for_anyone ? "*" : "this user", whose,
                 guard->source.kind == UK_UNIX_SOCKET
                     ? "unix"
                     : uk_address_text(&guard->source, (char[UK_ADDRESS_TEXT_SIZE]){0}));
    return status;
}

bool host_guard_admits(host_guard *guard, const struct snmp_secmod_incoming_params *parms,
                       const uk_message *msg, uk_outcome *outcome)
{
    const uk_policy *policy = guard->policy;
    guard->notice[0] = '\0';
    if (!is_on(policy))
        return true;
    guard->source = host_source_of(parms->pdu);
    guard->source.port = 0; /* senders pick theirs at random */
    guard->request = request_for(parms->sess, msg);
    guard->is_answer = guard->request && looks_like_answer(msg);
    guard->for_anyone = uk_sources_judge_any(&policy->sources, &guard->source);
    if (guard->for_anyone != UK_SOURCE_ALLOWED && !guard->is_answer) {
        outcome->status = refuse_source(guard, UK_SOURCE_BARRED);
        outcome->explanation = guard->hint;
        return false;
    }
    guard->for_user = uk_sources_judge_user(&policy->sources, msg->user, &guard->source);
    return true;
}

static uk_status learn(host_guard *guard, uk_span engine)
{
    uk_known *known = guard->policy->known_engines;
    const host_asked *request = guard->request;
    if (!known || !request) /* a reload may have come since the request */
        return UK_OK;
    uk_known_finding finding = {.verdict = UK_KNOWN_MATCH};
    if (request->teaches && !guard->policy->refuse_unlisted &&
        request->engine == uk_table_hash(engine))
        uk_known_learn(known, &request->to, engine, &finding);
    uk_known_notice(known, &finding, true, guard->notice, sizeof guard->notice);
    return weigh(guard, &finding);
}

static uk_status check_notification(host_guard *guard, uk_span engine)
{
    uk_known_finding finding;
    uk_status status = check_engine(guard, &guard->source, engine, &finding);
    if (status == UK_OK)
        uk_known_notice(guard->policy->known_engines, &finding, false, guard->notice,
                        sizeof guard->notice);
    return status;
}

static uk_status last_word(host_guard *guard, const uk_message *msg, const uk_outcome *outcome)
{
    if (uk_pdu_is_response(outcome->pdu.type))
        return outcome->authentic ? learn(guard, msg->engine) : UK_OK;
    if (guard->for_anyone != UK_SOURCE_ALLOWED ||
        (guard->is_answer && guard->for_user != UK_SOURCE_ALLOWED))
        return refuse_source(guard, UK_SOURCE_BARRED);
    /* A request or an inform under our own engine ID does not say which engine sent it. */
    if (!checks_engines(guard->policy) ||
        (outcome->is_own_engine && uk_pdu_is_confirmed(outcome->pdu.type)))
        return UK_OK;
    return check_notification(guard, msg->engine);
}

static uk_status vet(void *context, const uk_message *msg, uk_outcome *outcome)
{
    host_guard *guard = context;
    uk_status status = last_word(guard, msg, outcome);
    outcome->explanation = status == UK_OK ? NULL : guard->hint;
    return status;
}

void host_guard_process(host_guard *guard, uk_receiver *receiver, const uk_message *msg,
                        uk_candidates *candidates, uint8_t *plaintext, uk_outcome *outcome)
{
    if (!is_on(guard->policy)) {
        uk_process_incoming(receiver, msg, candidates, plaintext, outcome);
        return;
    }
    /* With no candidates, the message takes the very path of an unknown user's. */
    bool is_hidden =
        guard->for_user != UK_SOURCE_ALLOWED && !guard->is_answer && candidates->count > 0;
    if (is_hidden)
        candidates->count = 0;
    receiver->vet = vet;
    receiver->vet_context = guard;
    uk_process_incoming(receiver, msg, candidates, plaintext, outcome);

    if (is_hidden && outcome->status == UK_NO_SUCH_USER)
        outcome->status = refuse_source(guard, UK_USER_BARRED);
    else if (is_hidden && outcome->status == UK_FOREIGN_ENGINE && receiver->role != UK_AGENT)
        outcome->status = refuse_source(guard, UK_USER_BARRED_FOREIGN);
    if (uk_status_reason(outcome->status) == UK_WRONG_SOURCE)
        outcome->explanation = guard->hint;
}

void host_guard_tell(const host_guard *guard)
{
    if (guard->notice[0])
        snmp_log(LOG_WARNING, "usmkit: %s\n", guard->notice);
}
