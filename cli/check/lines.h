/* What can be said of each file and line by itself. */
#ifndef CHK_LINES_H
#define CHK_LINES_H

#include "report.h"

/* Returns whether the file's lines are worth reading. */
bool chk_check_encoding(chk_report *report, const host_file *file);

/* The `notes` of its file are the chk_file. */
void chk_read_line(chk_report *report, const host_line *line);

/* Whether any of its lines bears on SNMPv3 for this program. */
bool chk_file_matters(const chk_report *report, const host_file *file);

#endif
