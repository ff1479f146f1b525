/* Puts into words how a device fared. What we did not see is worded as a guess. */
#ifndef FL_EXPLAIN_H
#define FL_EXPLAIN_H

#include "search.h"
#include "verdict.h"

void fl_explain_no_discovery(const fl_peer *peer, fl_diagnosis *out);

/* Where the device was silent, this asks it once more whether it is still there. */
void fl_explain_search(const fl_search *search, fl_diagnosis *out);

#endif
