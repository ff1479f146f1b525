/* What the host's users add to the hint on a refused message. Call with the lock held. */
#ifndef HOST_USER_HINT_H
#define HOST_USER_HINT_H

#include "usm/message_hint.h"

void host_amend_hint(const uk_message *msg, const uk_outcome *outcome, char hint[UK_HINT_SIZE]);

#endif
