/* What an audit should know of a device, whether or not it works. */
#ifndef FL_FINDINGS_H
#define FL_FINDINGS_H

#include "fleet/run/run.h"

/* Adds what shows in the finished rows, each by itself and side by side. */
void fl_audit(fl_run *run);

#endif
