/* Brings one user at one device from whatever keys it has to the new ones. */
#ifndef FL_CHANGE_H
#define FL_CHANGE_H

#include "fleet/run/run.h"
#include "plan.h"

/* Starts zeroed. */
typedef struct {
    fl_plan plan;
    bool applies;
    fl_memory memory;
    size_t devices_changed;
} fl_rotation;

/*
 * Fills in the row's user and protocols, and the visit's diagnosis. It stops the run if the device
 * answers to no keys after a change. False if NEW has nothing for this user at this device.
 */
bool fl_rotate_user(fl_rotation *rotation, fl_visit *visit, uk_span name, fl_row *row);

#endif
