/*
 * What one message alone shows of why it failed, for the log and for `usmkit verify`.
 * A hint is plain ASCII without a double quote. It derives no key, and repeats no
 * secret and no text from the wire.
 */
#ifndef UK_MESSAGE_HINT_H
#define UK_MESSAGE_HINT_H

#include "incoming.h"

enum { UK_HINT_SIZE = 384 };

/* For a message that we refused. Returns `hint`. */
const char *uk_message_hint(const uk_message *msg, const uk_outcome *outcome,
                            char hint[UK_HINT_SIZE]);

/* For a Report that the other end sent. It names the options of snmpget as "(check -u)". */
const char *uk_report_hint(uk_report report);

#endif
