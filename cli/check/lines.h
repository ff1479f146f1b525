/* What can be said of each file and line by itself. */
#ifndef CHK_LINES_H
#define CHK_LINES_H

#include "report.h"

/* Returns whether the file's lines are worth reading. */
bool chk_check_encoding(chk_report *report, const host_file *file);

/* The `notes` of its file are the chk_file. */
void chk_read_line(chk_report *report, const host_line *line);

/* Warns, once for each file, if anyone may read it. */
void chk_note_secret(chk_report *report, chk_place place);

#endif
