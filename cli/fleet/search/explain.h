/* Puts into words how a device fared. What we did not see is worded as a guess. */
#ifndef FL_EXPLAIN_H
#define FL_EXPLAIN_H

#include "search.h"
#include "verdict.h"

void fl_explain_no_discovery(const fl_peer *peer, fl_diagnosis *out);

/* Where the device was silent, this tests whether messages reach it at all. */
void fl_explain_search(const fl_search *search, fl_diagnosis *out);

/* Adds what a Report means. */
void fl_explain_report(uk_report report, bool has_flags, fl_diagnosis *out);

#endif
