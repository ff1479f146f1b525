/* A daemon's own engine ID and boots: where they come from, and whether they outlive a restart. */
#ifndef CHK_ENGINE_H
#define CHK_ENGINE_H

#include "report.h"

/* False if the line has no bearing on them. */
bool chk_read_engine(chk_report *report, const host_line *line);

/* For each file that the program looks for, even a missing one. */
void chk_note_tried_file(chk_report *report, const char *path);

/* `searches` is false for a daemon that runs with -C. */
void chk_judge_engine(chk_report *report, bool searches);

#endif
