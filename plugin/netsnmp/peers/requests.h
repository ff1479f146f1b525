/* The latest requests and informs that a session has sent. Each retry has a msgID of its own. */
#ifndef HOST_REQUESTS_H
#define HOST_REQUESTS_H

#include "lines.h"

enum { HOST_TRIES_KEPT = 16 };

typedef struct {
    uint32_t message_id;
    long request_id;
    uint64_t sent_at;
    int resends;     /* of this request, up to and with this try */
    size_t refusals; /* the Reports that have refused its lines so far */
    host_line_turn line;
} host_try;

/* Starts zeroed. */
typedef struct {
    size_t count;
    host_try tries[HOST_TRIES_KEPT];
    bool peer_has_answered;
} host_requests;

const host_try *host_requests_add(host_requests *sent, const netsnmp_pdu *pdu, host_line_turn line);

/* Both may return NULL. */
const host_try *host_requests_latest(const host_requests *sent);
host_try *host_requests_find(host_requests *sent, uint32_t message_id);

/* How long the host waits for an answer to each try, in milliseconds. */
uint64_t host_timeout_of(const netsnmp_session *session, const netsnmp_pdu *pdu);

#endif
