/* What `usmkit verify` has to say about one message. */
#ifndef VF_FINDING_H
#define VF_FINDING_H

#include "capture/capture.h"
#include "usm/message_hint.h"

typedef enum {
    VF_OK,
    VF_UNAUTHENTICATED,
    VF_NO_CREDENTIALS,
    VF_WRONG_DIGEST,
    VF_DECRYPTION_ERROR,
    VF_TRUNCATED,
    VF_MALFORMED,
    VF_VERDICT_COUNT
} vf_verdict;

/* A hint may explain the verdict, the Report that the message is, or its sender's behaviour. */
typedef enum { VF_ON_VERDICT, VF_ON_REPORT, VF_ON_ADDRESS, VF_ON_CLOCK, VF_TOPIC_COUNT } vf_topic;

/* Everything in it is valid until the next message. */
typedef struct {
    const cap_message *captured;
    uk_message msg; /* as far as it could be read */
    vf_verdict verdict;
    /* False only if its header shows that it has no MAC. */
    bool may_be_authenticated;
    /* The credentials that it verified with, or NULL. */
    const uk_user *user;
    bool has_pdu;
    uk_scoped_pdu pdu;
    /* Plain ASCII, or NULL. */
    const char *hints[VF_TOPIC_COUNT];
    /* If not NULL, free for a reader to note what it keeps for this user and engine. */
    void **memo;
    bool report_is_routine; /* a step of discovery */
} vf_finding;

/* Where the PDU cannot be read, the flag that asks for Reports tells. */
static inline bool vf_is_request(const vf_finding *finding)
{
    return finding->has_pdu ? uk_pdu_is_confirmed(finding->pdu.type) : finding->msg.reportable;
}

static inline const char *vf_verdict_name(vf_verdict verdict)
{
    static const char *const names[VF_VERDICT_COUNT] = {
        "ok",        "unauthenticated", "no-credentials", "wrong-digest", "decryption-error",
        "truncated", "malformed",
    };
    return names[verdict];
}

#endif
