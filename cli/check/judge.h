/* What the lines mean together: who is in force, and who is hidden or locked out. */
#ifndef CHK_JUDGE_H
#define CHK_JUDGE_H

#include "report.h"

/* Once, after the last line. `searches` is false for a program that runs with -C. */
void chk_judge(chk_report *report, bool searches);

#endif
