/* How systemd writes values: systemd.syntax(7), and EnvironmentFile= in systemd.exec(5). */
#ifndef CHK_SYNTAX_H
#define CHK_SYNTAX_H

#include "check/list.h"

/* Appends the words of `text` to a list of strings, without their quotes and escapes. */
void chk_split_words(const char *text, chk_list *words);

/* Replaces each escape, in place. */
void chk_unescape(char *text);

/* Appends NAME=VALUE for each assignment of an environment file. It changes `text`. */
void chk_split_assignments(char *text, chk_list *assignments);

/* The value of the last NAME=VALUE in the list whose name is these `len` octets, or NULL. */
const char *chk_assigned(const chk_list *assignments, const char *name, size_t len);

/* Appends the words of a command line, with $NAME and ${NAME} replaced. */
void chk_split_command(const char *text, const chk_list *assignments, chk_list *words);

#endif
