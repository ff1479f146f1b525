/* Processing an incoming message: RFC 3414 section 3.2. */
#ifndef UK_INCOMING_H
#define UK_INCOMING_H

#include "usm/config/policy.h"
#include "replay.h"
#include "status.h"

typedef enum {
    UK_AGENT,    /* takes messages under its own engine ID alone */
    UK_RECEIVER, /* that, and traps under their senders' IDs */
    UK_MANAGER,  /* expects answers under their senders' IDs */
    UK_OBSERVER, /* reads other people's traffic: checks keys, but no engine ID and no clock */
} uk_role;

typedef struct uk_outcome uk_outcome;

/* Who is receiving. An observer needs only `role`; `engines` then saves it key derivations. */
typedef struct {
    uk_role role;
    uk_span engine;
    uk_time time;
    uint32_t now;
    const uk_policy *policy;
    uk_engines *engines;
    uk_replay_guard *guard;
    /* If not NULL, the sender's clock is kept here and not in `engines`. */
    uk_clock *session_clock;
    /* Whether a user defined for the sender's very engine ID may send informs under it. */
    bool takes_foreign_informs;
    /* If not NULL, has the last word on a message that has been read, before any state changes. If
     * it refuses, it sets `explanation`. */
    uk_status (*vet)(void *context, const uk_message *msg, uk_outcome *outcome);
    void *vet_context;
} uk_receiver;

struct uk_outcome {
    uk_status status;
    /* The candidate who sent it or, on refusal, came closest. May be NULL. */
    uk_user *user;
    /* Whether the MAC verified, whatever happened next. */
    bool authentic;
    /* For the reply or the signed Report, else NULL. The caller releases it. */
    uk_keys *keys;
    /* On UK_OK. It points into the message or into `plaintext`. */
    uk_scoped_pdu pdu;
    /* For hints: who judged it, the clock that it missed, or why it is forbidden. */
    uk_role role;
    bool is_own_engine;
    uk_time expected;
    const uk_protocol_id *forbidden;
    const char *lockout;
    /* If not NULL, the whole hint, from a caller who refused the message for reasons of its own. */
    const char *explanation;
};

/*
 * Steps 2 to 11, for a message that uk_message_parse() has accepted (step 1).
 * `plaintext` has room for msg->data.len octets if the level is authPriv, and is
 * left holding nothing of a message that is refused. No state changes unless the
 * MAC verifies. Calls that share users or tables must not overlap.
 */
void uk_process_incoming(const uk_receiver *receiver, const uk_message *msg,
                         const uk_candidates *candidates, uint8_t *plaintext, uk_outcome *outcome);

/* The Report in a message that has been processed. Reports need no MAC, so it may have failed ours.
 */
uk_report uk_report_in(const uk_message *msg, const uk_outcome *outcome);

#endif
