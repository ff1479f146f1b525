/* Goes through the hosts: what probe and rotate do alike before and after their own part. */
#ifndef FL_RUN_H
#define FL_RUN_H

#include "credentials/store.h"
#include "fleet/search/search.h"
#include "options.h"
#include "results.h"

typedef struct fl_run fl_run;

typedef struct {
    fl_run *run;
    size_t index;
    fl_row *row;
    fl_row *last;           /* of those that fl_begin_row() gave, or NULL */
    fl_diagnosis diagnosis; /* which goes into the row at the end */
    fl_peer peer;
} fl_visit;

/* Starts zeroed but for the first four. */
struct fl_run {
    fl_options options;
    /* For a device that has answered discovery with an engine ID that we may trust. */
    void (*converse)(fl_visit *visit);
    void *context;
    bool learns_engines;

    fl_results results;
    fl_shared shared;
    fl_pace pace;
    size_t troubled;
    bool progress_is_up;
    bool has_failed; /* in a way that no row shows */
};

/* False after a message. */
bool fl_run_hosts(fl_run *run);

/* Flushes the output. Returns the exit status. */
int fl_run_finish(fl_run *run);
void fl_run_clear(fl_run *run);

/* Clears the terminal's line for a message. */
void fl_end_progress(fl_run *run);

bool fl_is_good(fl_verdict verdict);
/* False for a row that --failed leaves out. */
bool fl_is_shown(const fl_run *run, const fl_row *row);

/* For a visit with a row for each user. The second puts the visit's diagnosis into the row. */
fl_row *fl_begin_row(fl_visit *visit);
void fl_end_row(fl_visit *visit);

/* Notes in the row what the device has shown of the user's protocols. */
void fl_note_way(fl_row *row, const fl_search *search);

#endif
