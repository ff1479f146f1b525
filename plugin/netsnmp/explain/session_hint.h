/*
 * Follows a session's requests and answers, to learn what it has proved and why a request
 * failed. A retry may yet succeed, and success prints nothing, so a hint waits until the
 * request is over.
 */
#ifndef HOST_SESSION_HINT_H
#define HOST_SESSION_HINT_H

#include "proofs.h"
#include "request_hint.h"

/* Starts zeroed. */
typedef struct host_session_hint {
    host_request_facts facts; /* of the latest request */
    uint64_t user_serial;     /* whose keys it had */
    host_key_tags tags;
    long request_id;
    uint64_t sent_at; /* its latest try */
    bool waiting;     /* it has had no good answer */
    bool is_last_try; /* the host will not send it again */
    bool has_failed;  /* an answer has ended it */
    bool clock_was_told;
    host_hint pending;
    uint64_t last_given; /* a hash, so that a poller does not repeat itself */
} host_session_hint;

typedef struct {
    const netsnmp_session *session;
    const netsnmp_pdu *pdu;
    uk_span name;
    uk_span engine;
    uk_level level;
    uk_level best_level;
    const uk_user *user; /* NULL at noAuthNoPriv */
    size_t lines;        /* as in host_request_facts */
    uint64_t sent_at;
    uint64_t timeout;
    bool is_last_try;
} host_request;

/* What a message answers, by its msgID. The host drops answers to tries that it has replaced. */
typedef enum {
    HOST_ANSWERS_LATEST,
    HOST_ANSWERS_EARLIER,
    HOST_ANSWERS_NOTHING,
    HOST_ANSWERS_UNKNOWN, /* with many requests in flight, it may be one that we have forgotten */
} host_answers;

typedef struct {
    const uk_message *msg;
    const uk_outcome *outcome;
    const char *refusal; /* the log's hint for it, or NULL */
    host_answers answers;
    uint64_t sent_at; /* of the try that it answers */
} host_arrival;

/* A request or a retry goes out. `due` may get a hint on the one before. Needs the lock. */
void host_session_hint_sent(host_session_hint *state, const host_request *request, host_hint *due);

/* Needs the lock. */
void host_session_hint_received(host_session_hint *state, const host_arrival *arrival);

/* Gives any hint on the last request. Call without the lock. */
void host_session_hint_close(host_session_hint *state);

#endif
