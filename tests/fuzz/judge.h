/* A receiver with fixed users, which checks what must hold of every verdict. */
#ifndef FUZZ_JUDGE_H
#define FUZZ_JUDGE_H

#include "fuzz.h"
#include "usm/incoming.h"

typedef struct {
    uk_receiver receiver;
    uk_policy policy;
    uk_engines engines;
    uk_replay_guard guard;
    uk_clock session_clock;
    uk_directory users;
} judge;

/* The bits of `settings` choose the role, the policy and the back end. */
void judge_open(judge *j, uint8_t settings);
void judge_close(judge *j);

/* `*type` is set if the message is accepted. */
uk_status judge_receive(judge *j, uk_span octets, uk_pdu_type *type);

#endif
