/* The credentials of a run, found by the device that they may serve at. */
#ifndef FL_USERS_H
#define FL_USERS_H

#include "credentials/store.h"
#include "way.h"

/* Starts zeroed. */
typedef struct {
    cred_store store;
    /* By engine ID, so those for any engine come first, and then in the order given. */
    fl_user *all;
    size_t count;
} fl_users;

/* Call it once the store is filled. */
void fl_users_index(fl_users *users);
void fl_users_clear(fl_users *users);

typedef struct {
    const fl_user *first;
    const fl_user *end;
} fl_user_range;

/* Those for exactly this engine; an empty one means "for any engine". */
fl_user_range fl_users_for(const fl_users *users, uk_span engine);

#endif
