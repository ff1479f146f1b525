/* Finds the way in which a device takes the credentials, with as few failures as it can. */
#ifndef FL_SEARCH_H
#define FL_SEARCH_H

#include "choice.h"
#include "fleet/talk/peer.h"

/* What the searches of a run share. Starts zeroed. */
typedef struct {
    uk_key_cache master_keys;
    /* Until something has worked, only a few devices pay for guessing. */
    size_t scouts;
    size_t scouts_in_vain;
} fl_shared;

/* Starts zeroed but for the first five. */
typedef struct {
    fl_peer *peer;
    fl_shared *shared;
    fl_memory *memory; /* which it adds to */
    const fl_pdu *request;
    bool has_flags; /* the credentials came from the command line, so hints may cite its flags */
    fl_ways ways;

    /* The way that got furthest, or NULL if none was tried. */
    const fl_way *best;
    /* Set if the device answered it with a Response, which proves all its keys. */
    uk_user *user;
    fl_pdu response;
    uk_report report; /* the last that is none of USM's usual ones */

    unsigned turns;
    unsigned unanswered;
    bool is_outspoken;
    bool has_ignored_test; /* an encrypted one */
    bool is_scout;
    bool has_more; /* the cap on failures left a protocol or a user untried */
} fl_search;

void fl_search_run(fl_search *search);
void fl_search_clear(fl_search *search);

/* Whether some way may still be right, if the silence that met it was a lost message. */
bool fl_rests_on_silence(const fl_search *search);

/* True only if the device says so, to a request without keys. That costs it one failure. */
bool fl_lacks_user(fl_peer *peer, uk_span name);

#endif
