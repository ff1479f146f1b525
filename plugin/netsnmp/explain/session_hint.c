#include "session_hint.h"

/* The host starts its own timer a moment after ours, so ours has run out when its has. */
static bool is_overdue(const host_session_hint *state, uint64_t sent_at)
{
    return host_milliseconds() - sent_at >= state->facts.timeout;
}

/* Whether `pending` now holds something to say that was not said just before. */
static bool conclude(host_session_hint *state, bool is_abandoned)
{
    if (!state->waiting)
        return false;
    bool has_timed_out = (state->is_last_try || is_abandoned) && is_overdue(state, state->sent_at);
    if (!state->has_failed && !has_timed_out)
        return false;
    if (state->pending.topic == HOST_HINT_NONE)
        host_explain_silence(&state->facts, &state->pending);

    uint64_t hash = uk_table_hash(uk_span_of_text(state->pending.text));
    bool is_new = hash != state->last_given;
    state->last_given = hash;
    return is_new;
}

/* What other keys proved, or these at another engine, no longer counts. */
static void note_keys(host_session_hint *state, const host_request *request)
{
    host_request_facts *facts = &state->facts;
    uint64_t serial = request->user ? request->user->serial : 0;
    if (request->engine.len > UK_ENGINE_MAX ||
        (serial == state->user_serial &&
         uk_span_equal(request->engine, (uk_span){facts->engine, facts->engine_len})))
        return;
    state->user_serial = serial;
    facts->engine_len = request->engine.len;
    uk_span_copy(facts->engine, request->engine);
    facts->answered = false;
    facts->proved = UK_NO_AUTH;
    if (request->user) {
        state->tags = host_tags_of(request->user, request->engine);
        facts->proved = host_proved_level(state->tags);
    }
}

static void start_request(host_session_hint *state, const host_request *request)
{
    host_request_facts *facts = &state->facts;
    bool is_discovery = request->engine.len == 0;
    uk_span context = uk_span_of(request->pdu->contextName,
                                 SNMP_MIN(request->pdu->contextNameLen, sizeof facts->context));
    facts->answered &= request->level == facts->level &&
                       uk_span_equal(context, (uk_span){facts->context, facts->context_len});
    facts->context_len = context.len;
    uk_span_copy(facts->context, context);
    facts->lines = request->lines;
    facts->engine_was_discovered |= is_discovery;
    facts->level = request->level;
    facts->best_level = request->best_level;
    facts->timeout = request->timeout;
    state->clock_was_told = false;
    state->pending.topic = HOST_HINT_NONE;
    state->pending.keys_are_from_lines = request->lines > 0;

    const netsnmp_session *session = request->session;
    host_hint_name(&state->pending.subject, session,
                   is_discovery ? uk_span_of(session->securityName, session->securityNameLen)
                                : request->name);
}

void host_session_hint_sent(host_session_hint *state, const host_request *request, host_hint *due)
{
    if (!state->waiting || request->pdu->reqid != state->request_id) {
        if (conclude(state, false))
            *due = state->pending;
        start_request(state, request);
    }
    note_keys(state, request); /* a retry may have those of another line */
    state->request_id = request->pdu->reqid;
    state->sent_at = request->sent_at;
    state->is_last_try = request->is_last_try;
    state->waiting = true;
    state->has_failed = false;
}

static void note_proof(host_session_hint *state, const uk_message *msg, const uk_outcome *outcome)
{
    host_request_facts *facts = &state->facts;
    uk_level level = outcome->status == UK_OK ? msg->level : UK_AUTH;
    if (outcome->authentic && outcome->user->serial == state->user_serial &&
        level > facts->proved &&
        uk_span_equal(msg->engine, (uk_span){facts->engine, facts->engine_len})) {
        facts->proved = level;
        host_note_proof(state->tags, level);
    }
}

/* Whether the host will hand it to the program, or take the engine ID from it. */
static bool is_good_answer(const host_session_hint *state, const uk_message *msg,
                           const uk_outcome *outcome)
{
    const host_request_facts *facts = &state->facts;
    const host_hint_subject *asked = &state->pending.subject;
    if (outcome->status != UK_OK)
        return false;
    if (facts->engine_len == 0)
        return outcome->pdu.type == UK_PDU_REPORT && msg->engine.len > 0;
    return outcome->pdu.type == UK_PDU_RESPONSE && msg->level == facts->level &&
           uk_span_equal(msg->engine, (uk_span){facts->engine, facts->engine_len}) &&
           uk_span_equal(msg->user, (uk_span){asked->user, asked->user_len});
}

static void take_answer(host_session_hint *state, const uk_outcome *outcome, bool is_latest)
{
    state->facts.answered |= outcome->pdu.type == UK_PDU_RESPONSE;
    if (!is_latest)
        return;
    state->has_failed = uk_error_status(&outcome->pdu) == UK_AUTHORIZATION_ERROR;
    state->waiting = state->has_failed;
    if (state->has_failed)
        host_explain_denial(&state->facts, &state->pending);
    else if (state->facts.answered)
        state->last_given = 0;
}

static void take_report(host_session_hint *state, const uk_message *msg, uk_report report,
                        bool is_latest)
{
    bool is_about_time = report == UK_REPORT_NOT_IN_TIME_WINDOW;
    /* The host resends at once, and that settles it unless the same comes back. */
    if (is_about_time && !state->clock_was_told) {
        state->clock_was_told = true;
        return;
    }
    host_explain_report(&state->facts, msg, report, &state->pending);
    state->has_failed = is_latest && (!is_about_time || state->is_last_try);
}

static void take_bad_answer(host_session_hint *state, const uk_message *msg,
                            const uk_outcome *outcome, const char *refusal, bool is_latest)
{
    host_explain_bad_answer(&state->facts, msg, outcome->status, refusal, &state->pending);
    /* The host drops such an answer and waits on, unless it is to discovery. */
    state->has_failed = is_latest && outcome->status == UK_OK && state->facts.engine_len == 0;
}

void host_session_hint_received(host_session_hint *state, const host_arrival *arrival)
{
    const uk_message *msg = arrival->msg;
    const uk_outcome *outcome = arrival->outcome;
    note_proof(state, msg, outcome);
    if (!state->waiting || state->has_failed || arrival->answers == HOST_ANSWERS_UNKNOWN)
        return;

    bool is_ours = arrival->answers != HOST_ANSWERS_NOTHING;
    bool is_latest = arrival->answers == HOST_ANSWERS_LATEST;
    uk_report report = uk_report_in(msg, outcome);
    state->facts.heard = true;
    if (is_ours && !is_latest && is_overdue(state, arrival->sent_at))
        host_explain_delay(&state->facts, host_milliseconds() - arrival->sent_at, &state->pending);
    else if (is_ours && is_good_answer(state, msg, outcome))
        take_answer(state, outcome, is_latest);
    else if (is_ours && report != UK_REPORT_NONE && state->facts.engine_len > 0)
        take_report(state, msg, report, is_latest);
    else if (is_ours || state->pending.topic == HOST_HINT_NONE)
        take_bad_answer(state, msg, outcome, arrival->refusal, is_latest);
}

void host_session_hint_close(host_session_hint *state)
{
    if (conclude(state, true))
        host_hint_give(&state->pending);
}
