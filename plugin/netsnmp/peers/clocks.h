/*
 * Whose clock a message carries, or is judged by. docs/architecture.md has the same
 * table. Call with the lock held.
 */
#ifndef HOST_CLOCKS_H
#define HOST_CLOCKS_H

#include "credentials.h"

typedef enum {
    HOST_SENDS_REQUEST, /* or an inform */
    HOST_SENDS_TRAP,
    HOST_SENDS_REPLY, /* or passes on a notification that it has received */
} host_sending;

/*
 * The time of day for `usmkitOwnClock wall`: seconds since 2020, or 0 if they do not fit a clock.
 * `left` gets the rest of this second.
 */
uint32_t host_wall_seconds(struct timespec *left);

/* RFC 3414 section 3.1 step 6. */
uk_time host_clock_to_send(const host_claim *claim, host_sending what);

/* Section 3.2 step 7. Sets the clock that is to judge the message. */
void host_clock_prepare(const host_claim *claim, host_key_source source, uk_receiver *receiver);

/* Follows an accepted message. `state` is the session at which it arrived, or NULL. */
void host_clock_learn(const host_claim *claim, host_key_source source, host_session *state,
                      const uk_message *msg, const uk_outcome *outcome);

/* Whether this program has heard from the engine, or has it in the host's table. */
bool host_engine_is_known(uk_span engine);

#endif
