/* Tokens that were probably meant as ours, or as one that defines or admits a user. */
#ifndef CHK_SPELLING_H
#define CHK_SPELLING_H

#include "report.h"

/* For a line that nobody has taken. Returns whether it found an error. */
bool chk_check_spelling(chk_report *report, const host_line *line);

/* Whether the token is among these, up to a NULL, in any letter case. */
bool chk_is_any(const char *token, const char *const *names);
/* Whether the value of a line is one of Net-SNMP's words for yes. */
bool chk_says_yes(const char *text);

/* Of the first word of `text`: whether it bears on SNMPv3, or may; and whether on usmkit. */
bool chk_is_about_v3(const char *text);
bool chk_starts_as_own(const char *text);

/* Whether it has a space that Net-SNMP does not take for one, such as a no-break space. */
bool chk_has_odd_space(uk_span text);

#endif
