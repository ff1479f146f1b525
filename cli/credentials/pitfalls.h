/*
 * Text that we can read, but that probably does not mean what its writer thinks.
 * Each call returns NULL, or a fixed warning that never quotes the text.
 */
#ifndef CRED_PITFALLS_H
#define CRED_PITFALLS_H

#include "base/lines.h"
#include "usm/config/user_line.h"

bool cred_is_utf8(uk_span text);
/* Whether it starts or ends with the kind of quote that word processors put in. */
bool cred_has_curly_quote(uk_span text);

/* For a name or passphrase in a file. */
const char *cred_pitfall_of_word(uk_span word);
const char *cred_pitfall_of_user(const uk_user_line *line);
/* For what follows a def... token, whose letter is that of cred_set(). */
const char *cred_pitfall_of_default(char letter, const char *text);
/* For a file of Net-SNMP's that has been read to its end. */
const char *cred_pitfall_of_file(const cli_lines *lines);

#endif
