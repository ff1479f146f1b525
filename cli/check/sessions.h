/* snmpd's trapsess and proxy lines, whose options are those of snmpget. */
#ifndef CHK_SESSIONS_H
#define CHK_SESSIONS_H

#include "report.h"

/* False if the line is neither. */
bool chk_read_session(chk_report *report, const host_line *line);

/* Whether a line so far has this for its address. */
bool chk_has_session_to(const chk_report *report, const char *address);

/* Once it is known who is in force. */
void chk_judge_sessions(chk_report *report);

#endif
