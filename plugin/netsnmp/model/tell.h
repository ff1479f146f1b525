/* Gathers what explain/ is told about refusals and denials. Nothing here decides a message's fate.
 */
#ifndef HOST_TELL_H
#define HOST_TELL_H

#include "netsnmp/explain/refusal.h"
#include "netsnmp/peers/claim.h"

/* With the lock held. `sender` is the PDU as received, or NULL for a message of our own. */
void host_tell_refusal(const uk_message *msg, const uk_outcome *outcome, const netsnmp_pdu *sender,
                       host_refusal *refusal);

/* The others take the lock. An authorizationError is on its way out under `claim`. */
void host_tell_denied_request(const host_claim *claim, const netsnmp_pdu *reply);

/* A notification has been accepted. Logs it if snmptrapd's access rules are about to drop it. */
void host_tell_notification(const uk_message *msg, const uk_outcome *outcome,
                            const netsnmp_pdu *sender);

#endif
