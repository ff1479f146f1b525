/* Asks a person for passphrases, so that they need not stand on a command line. */
#ifndef CRED_PROMPT_H
#define CRED_PROMPT_H

#include "settings.h"

/* Whether someone can answer, even while standard input carries something else. */
bool cred_can_ask(void);

/*
 * Asks without echo for the passphrase of `letter`, A or X, and sets it. An empty answer for
 * privacy repeats the passphrase for authentication. NULL, or a fixed sentence on what is wrong.
 */
const char *cred_ask(cred_settings *settings, char letter, bool asks_twice);

#endif
