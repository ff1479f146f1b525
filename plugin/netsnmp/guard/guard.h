/* Holds messages to the lines that tie SNMPv3 to addresses: usmkitAllow and usmkitKnownEngines. */
#ifndef HOST_GUARD_H
#define HOST_GUARD_H

#include "netsnmp/host.h"
#include "usm/message_hint.h"

/* What is known of one message. The caller sets `policy` alone. An outcome may point into it. */
typedef struct {
    const uk_policy *policy; /* that holds for its session */
    uk_address source;
    const struct host_asked *request; /* of ours, with this message's msgID */
    uk_source_verdict for_anyone;
    uk_source_verdict for_user;
    bool is_answer;
    char hint[UK_HINT_SIZE];
    char notice[UK_HINT_SIZE];
} host_guard;

/* All but the last need the lock held. */

/* For a request or an inform that is ready to go. Turns `outcome` into a refusal if it must not. */
void host_guard_request(host_guard *guard, const struct snmp_secmod_outgoing_params *parms,
                        uk_span engine, uk_outcome *outcome);

/* Comes first for a received message, parsed or not. If false, `outcome` is its refusal. */
bool host_guard_admits(host_guard *guard, const struct snmp_secmod_incoming_params *parms,
                       const uk_message *msg, uk_outcome *outcome);

/* uk_process_incoming(), within those lines. It may drop the candidates. */
void host_guard_process(host_guard *guard, uk_receiver *receiver, const uk_message *msg,
                        uk_candidates *candidates, uint8_t *plaintext, uk_outcome *outcome);

/* Logs what there is to say about the file, after a received message. */
void host_guard_tell(const host_guard *guard);

#endif
