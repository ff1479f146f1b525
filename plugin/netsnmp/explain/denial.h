/* Logs a message that USM has accepted, and that the daemon's access rules then turn away. */
#ifndef HOST_DENIAL_H
#define HOST_DENIAL_H

#include "netsnmp/host.h"

typedef enum {
    HOST_DENIED_REQUEST,
    HOST_DENIED_NO_RULE, /* a notification from a user whom no rule names */
    HOST_DENIED_LEVEL,   /* one that a rule would admit at `better_level` */
    HOST_DENIED_CONTEXT,
} host_denial_kind;

typedef struct {
    host_denial_kind kind;
    uk_address source;
    uk_span user;
    uk_span context;
    uk_level level;
    uk_level better_level; /* for a request, the highest that the user has keys for */
} host_denial;

/* Within a rate limit. Takes the lock. */
void host_log_denial(const host_denial *denial);

#endif
