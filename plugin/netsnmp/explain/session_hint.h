/*
 * Tells the user of a client why a request failed. A retry may yet succeed, and
 * success prints nothing, so a hint waits until the request is over.
 */
#ifndef HOST_SESSION_HINT_H
#define HOST_SESSION_HINT_H

#include "netsnmp/host.h"
#include "usm/message_hint.h"

/* Starts zeroed. */
typedef struct {
    bool waiting; /* for the answer to a request */
    bool heard;   /* anything from the peer, ever */
    long request;
    uk_level level;
    struct timeval deadline;
    char pending[UK_HINT_SIZE];
    uint64_t last_given; /* a hash, so that a poller does not repeat itself */
} host_advice;

/* A request or a retry goes out. True if `due` now holds a hint about the request before. */
bool host_advice_sent(host_advice *advice, const netsnmp_session *session, const netsnmp_pdu *pdu,
                      char due[UK_HINT_SIZE]);

/* Something came back: a Response if `hint` is NULL, else a sign of trouble. */
void host_advice_received(host_advice *advice, const char *hint);

/* These two write to stderr, or to a daemon's log: call them without the lock. */
void host_advice_close(host_advice *advice);
void host_advise(const char *hint);

#endif
