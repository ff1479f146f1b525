/* The account of a single device, for people. */
#ifndef FL_STEPS_H
#define FL_STEPS_H

#include "recipe.h"

void fl_print_steps(const fl_run *run, const fl_details *details);

#endif
