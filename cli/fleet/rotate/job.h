/* One user at one device, and how to find out which keys it has there. */
#ifndef FL_JOB_H
#define FL_JOB_H

#include "change.h"

/* A user, and the search that last found its keys. */
typedef struct {
    fl_states states;
    fl_search search;
    /* Holds the state to try first, once there is one for this device. */
    fl_memory expected;
} fl_party;

typedef struct {
    fl_rotation *rotation;
    fl_device *device;
    fl_visit *visit;
    fl_row *row;
    fl_pdu lock_request;
    fl_party target;
    fl_party admin;
    fl_party *actor;

    uint32_t boots;   /* at which the lock was read */
    fl_answer answer; /* to the last SET */
    bool is_worth_repeating;
    unsigned sets;
    enum { FL_SAVING_UNTRIED, FL_SAVING_ASKED, FL_SAVING_REFUSED } saving;
} fl_job;

/* Reads the lock, and then confirms the user's keys. False with the verdict. */
bool fl_look(fl_job *j);

/* One search among the keys that the party may have, without a verdict. */
bool fl_find_keys(fl_job *j, fl_party *p);
void fl_expect(fl_party *p, const fl_user *state);

/* Starts the count towards --max-failures afresh. */
void fl_allow_failures(fl_peer *peer, unsigned at_least);

/* These are for keys that have been found. */
const fl_user *fl_goal_of(const fl_party *p);
/* The user's keys, and those that they are to become. Release both. */
bool fl_get_keys(fl_job *j, uk_keys **held, uk_keys **goal);
/* As fl_keys_to_change(). */
unsigned fl_keys_left(fl_job *j);

#endif
