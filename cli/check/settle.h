/* Of the lines and saved users with one name, which is in force and which are hidden. */
#ifndef CHK_SETTLE_H
#define CHK_SETTLE_H

#include "report.h"

void chk_settle_users(chk_report *report);

#endif
