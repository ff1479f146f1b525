/* The lines that define users, each by itself. */
#ifndef CHK_USERS_H
#define CHK_USERS_H

#include "report.h"

/* createUser and usmUser; userSetAuthPass and its kin; usmkitUser. */
void chk_read_hosted_user(chk_report *report, const host_line *line);
void chk_read_key_change(chk_report *report, const host_line *line);
void chk_read_own_user(chk_report *report, const host_line *line, bool is_programs);

/* False if it is not one of snmp.conf's def... lines for SNMPv3. */
bool chk_read_default(chk_report *report, const host_line *line);
/* Adds the user that those lines make, if any. */
void chk_finish_defaults(chk_report *report);

#endif
