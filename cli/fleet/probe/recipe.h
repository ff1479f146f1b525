/* The command and the configuration line that do what probe has just done. */
#ifndef FL_RECIPE_H
#define FL_RECIPE_H

#include "fleet/run/run.h"

/* What a row is too small for. */
typedef struct {
    fl_way way;  /* its `user` is NULL unless all its keys were proved */
    fl_oid read; /* an object that the user may read; may be empty */
} fl_details;

/* For the run's first host. */
void fl_print_recipe(const fl_run *run, const fl_details *details);

#endif
