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

/* Starts zeroed but for the first four. */
typedef struct {
    fl_peer *peer;
    fl_shared *shared;
    fl_memory *memory; /* which it adds to */
    const fl_pdu *request;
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
    bool is_scout;
    bool has_more; /* the cap on failures left a protocol or a user untried */
} fl_search;

void fl_search_run(fl_search *search);
void fl_search_clear(fl_search *search);

#endif
