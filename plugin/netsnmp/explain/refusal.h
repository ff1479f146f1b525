/* Counting, remembering and logging the messages that we refuse. */
#ifndef HOST_REFUSAL_H
#define HOST_REFUSAL_H

#include "netsnmp/host.h"
#include "user_hint.h"

enum { HOST_RECENT_REFUSALS = 64 };

typedef struct {
    uint64_t number; /* from 1 */
    time_t when;
    uk_reason reason;
    char source[UK_ADDRESS_SIZE];
    uint8_t user[UK_NAME_MAX];
    size_t user_len;
    uint8_t engine[UK_ENGINE_MAX];
    size_t engine_len;
    char hint[UK_HINT_SIZE];
} host_refusal;

typedef struct {
    uint64_t total;
    uint64_t by_reason[UK_REASON_COUNT];
    /* Refusal n is at n % HOST_RECENT_REFUSALS. */
    host_refusal recent[HOST_RECENT_REFUSALS];
} host_refusal_record;

extern host_refusal_record host_refusals;

/* Describes and counts a refusal, with the lock held. `sender` is NULL for a message of our own. */
void host_refuse(const uk_message *msg, const uk_outcome *outcome, const uk_address *sender,
                 const host_user_facts *user, host_refusal *refusal);

/* Logs it, within the rate limit. This and the next take the lock. */
void host_log_refusal(const host_refusal *refusal);

/* Logs how many lines the limit has held back since it last said so. */
void host_log_suppressed(void);

#endif
