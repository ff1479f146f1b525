/* The account of a single device, for people. */
#ifndef FL_STEPS_H
#define FL_STEPS_H

#include "fleet/run/run.h"

/* What a row is too small for. */
typedef struct {
    fl_way way;  /* its `user` is NULL unless all its keys were proved */
    fl_oid read; /* an object that the user may read; may be empty */
} fl_details;

void fl_print_steps(const fl_run *run, const fl_details *details);

#endif
