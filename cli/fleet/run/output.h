/* The results, for scripts and for people. */
#ifndef FL_OUTPUT_H
#define FL_OUTPUT_H

#include "run.h"

void fl_print_json(const fl_run *run);

/* Hosts that have the same hint share a footnote. */
void fl_print_table(const fl_run *run);

/* Prints lines of plain text to fit the terminal. The first is already indented. */
void fl_print_wrapped(const char *text, int indent);

#endif
