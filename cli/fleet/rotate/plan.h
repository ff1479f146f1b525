/* Whose keys are to change, from what to what. */
#ifndef FL_PLAN_H
#define FL_PLAN_H

#include "fleet/search/users.h"

/* Starts zeroed. */
typedef struct {
    fl_users old_users;
    fl_users new_users;
    uk_span admin; /* empty if each user changes its own keys */
    /* The users to rotate, in order. The administrator is last, as it needs its keys until then. */
    uk_span *names;
    size_t count;
} fl_plan;

/* Call it once both stores are filled. False, with a message, for what USM cannot do. */
bool fl_plan_make(fl_plan *plan);
void fl_plan_clear(fl_plan *plan);

/* The keys that a user may have at one device: old, new, or one of each. */
typedef struct {
    size_t count;
    fl_user states[FL_USERS_MAX];
    const fl_user *goals[FL_USERS_MAX]; /* what each is to become; NULL if NEW does not say */
    bool stays;                         /* OLD and NEW agree */
} fl_states;

void fl_plan_states(const fl_plan *plan, uk_span name, uk_span engine, fl_states *out);

#endif
