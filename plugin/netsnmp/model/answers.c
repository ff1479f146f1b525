#include "answers.h"

#include "netsnmp/explain/session_hint.h"

static bool refuses_keys(uk_report report)
{
    return report == UK_REPORT_UNKNOWN_USER || report == UK_REPORT_WRONG_DIGEST ||
           report == UK_REPORT_DECRYPTION_ERROR || report == UK_REPORT_UNSUPPORTED_LEVEL;
}

/*
 * The host ends a request at such a Report. Without it, it sends a retry, and that has the next
 * line. Pollers such as Zabbix leave the host no retries, and make their own after a timeout.
 */
static bool moves_to_next_line(const host_session *state, host_try *try, uk_report report)
{
    size_t in_a_row = host_lines_refused(&try->line, report);
    if (try->resends < state->session->retries)
        return ++try->refusals < try->line.count;
    return !host.takes_client_options && try->refusals == 0 && in_a_row < try->line.count;
}

/*
 * The host resends a request after a Report on the time. With no retry left, Debian's
 * 5.9.3 drops the request and waits for it for ever. Without the Report it times out.
 */
static bool would_hang(const host_session *state, const host_try *try, uk_report report)
{
    return try && try->resends > state->session->retries && report == UK_REPORT_NOT_IN_TIME_WINDOW;
}

bool host_follow_answer(host_session *state, const uk_message *msg, const uk_outcome *outcome,
                        const char *refusal)
{
    const host_try *latest = host_requests_latest(&state->sent);
    host_try *try = host_requests_find(&state->sent, msg->id);
    const host_arrival arrival = {
        .msg = msg,
        .outcome = outcome,
        .refusal = refusal,
        .answers = try == latest                         ? HOST_ANSWERS_LATEST
                   : try                                 ? HOST_ANSWERS_EARLIER
                   : state->sent.count > HOST_TRIES_KEPT ? HOST_ANSWERS_UNKNOWN
                                                         : HOST_ANSWERS_NOTHING,
        .sent_at = try ? try->sent_at : 0,
    };
    if (state->hint)
        host_session_hint_received(state->hint, &arrival);
    state->sent.peer_has_answered |= try != NULL;

    uk_report report = uk_report_in(msg, outcome);
    bool has_choice = (try ? try : latest)->line.count > 0;
    if (!has_choice || !host_session_follows(state, msg->engine, false))
        return would_hang(state, try, report);
    if (outcome->authentic && outcome->pdu.type == UK_PDU_RESPONSE)
        host_lines_worked(outcome->user, msg->engine, msg->level);
    if (!refuses_keys(report))
        return would_hang(state, try, report);
    return try ? moves_to_next_line(state, try, report) : state->session->retries > 0;
}
