/* The access rules: which Net-SNMP refuses, and whom they name. Groups are not followed. */
#ifndef CHK_ACCESS_H
#define CHK_ACCESS_H

#include "report.h"

/* False if the line is no such rule for this program. */
bool chk_read_access_rule(chk_report *report, const host_line *line);

/* NULL if no rule has this user's security name. */
const chk_grant *chk_grant_of(chk_report *report, const chk_user *user);

/* Once it is known who is in force: users without a rule, and rules without a user or a view. */
void chk_judge_access(chk_report *report);

#endif
