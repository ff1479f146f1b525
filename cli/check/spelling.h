/* Tokens that were probably meant as ours, or as one that defines or admits a user. */
#ifndef CHK_SPELLING_H
#define CHK_SPELLING_H

#include "report.h"

/* For a line that nobody has taken. Returns whether it found an error. */
bool chk_check_spelling(chk_report *report, const host_line *line);

/* Whether it has a space that Net-SNMP does not take for one, such as a no-break space. */
bool chk_has_odd_space(uk_span text);

#endif
