#include "requests.h"

/* The try that went out `age` tries ago, or NULL. */
static host_try *at_age(const host_requests *sent, size_t age)
{
    if (age >= sent->count || age >= HOST_TRIES_KEPT)
        return NULL;
    return (host_try *)&sent->tries[(sent->count - 1 - age) % HOST_TRIES_KEPT];
}

const host_try *host_requests_latest(const host_requests *sent)
{
    return at_age(sent, 0);
}

host_try *host_requests_find(host_requests *sent, uint32_t message_id)
{
    host_try *try;
    for (size_t age = 0; (try = at_age(sent, age)) && try->message_id != message_id; age++)
        continue;
    return try;
}

const host_try *host_requests_add(host_requests *sent, const netsnmp_pdu *pdu, host_line_turn line)
{
    const host_try *before;
    for (size_t age = 0; (before = at_age(sent, age)) && before->request_id != pdu->reqid; age++)
        continue;
    host_try try = {
        .message_id = (uint32_t)pdu->msgid,
        .request_id = pdu->reqid,
        .sent_at = host_milliseconds(),
        .resends = before ? before->resends + 1 : 0,
        .refusals = before ? before->refusals : 0,
        .line = line,
    };
    sent->tries[sent->count++ % HOST_TRIES_KEPT] = try;
    return at_age(sent, 0);
}

uint64_t host_timeout_of(const netsnmp_session *session, const netsnmp_pdu *pdu)
{
    if (pdu->flags & UCD_MSG_FLAG_PDU_TIMEOUT)
        return (uint64_t)pdu->time * 1000;
    return (uint64_t)session->timeout / 1000;
}
