/* The lines of the policy's tokens. */
#ifndef CHK_SETTINGS_H
#define CHK_SETTINGS_H

#include "report.h"

void chk_read_setting(chk_report *report, const host_line *line, const uk_policy_token *token);

/* Once all is read: lines that others hide, names of nobody, and the known-engines file. */
void chk_judge_settings(chk_report *report);

/* What holds without a line, in the words of one; "none" if that is nothing. */
const char *chk_default_setting(const uk_policy_token *token);

#endif
