/* Words for why a request of ours failed. They blame nothing that has been proved to work. */
#ifndef HOST_REQUEST_HINT_H
#define HOST_REQUEST_HINT_H

#include "hint_output.h"

/* A request, and what its session had proved when it failed. */
typedef struct {
    uint8_t engine[UK_ENGINE_MAX];
    size_t engine_len; /* 0 in discovery */
    bool engine_was_discovered;
    uint8_t context[HOST_CONTEXT_MAX];
    size_t context_len;
    size_t lines; /* how many usmkitUser lines give the keys, in turn; or 0 */
    uk_level level;
    uk_level best_level; /* that there are keys for */
    uint64_t timeout;    /* in milliseconds */
    bool heard;          /* anything from the peer */
    bool answered;       /* a Response to these keys, in this context */
    uk_level proved;     /* the keys up to this level have worked */
} host_request_facts;

/* Each sets the hint's topic and text. */
void host_explain_silence(const host_request_facts *facts, host_hint *hint);
void host_explain_delay(const host_request_facts *facts, uint64_t milliseconds, host_hint *hint);
void host_explain_denial(const host_request_facts *facts, host_hint *hint);
void host_explain_report(const host_request_facts *facts, const uk_message *msg, uk_report report,
                         host_hint *hint);

/* For any other message that we or the host will drop. `refusal` is the log's hint, or NULL. */
void host_explain_bad_answer(const host_request_facts *facts, const uk_message *msg,
                             uk_status status, const char *refusal, host_hint *hint);

#endif
