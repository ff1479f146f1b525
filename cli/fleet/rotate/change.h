/* Brings one user at one device from whatever keys it has to the new ones. */
#ifndef FL_CHANGE_H
#define FL_CHANGE_H

#include "fleet/run/run.h"
#include "plan.h"

/* Starts zeroed but for the last two. */
typedef struct {
    fl_plan plan;
    bool applies;
    bool ignores_wrong_keys;
    fl_memory memory;
    size_t devices_changed;
    bool has_held_back;
    /*
     * Places in the list, or SIZE_MAX: the first device that takes neither the old nor the new
     * keys, and the first that needs a change.
     */
    size_t first_suspect;
    size_t first_due;
} fl_rotation;

/* What the users of one device share. */
typedef struct {
    fl_visit *visit;
    bool is_saved; /* snmpd has saved its users since our last change */
} fl_device;

/*
 * Fills in the row's user and protocols, and the visit's diagnosis. It stops the run if the device
 * answers to no keys after a change.
 */
void fl_rotate_user(fl_rotation *rotation, fl_device *device, uk_span name, fl_row *row);

/*
 * No state is kept, so a device that an earlier run locked out looks like any with other keys. But
 * changes go in the order of the list, so it stands before the first device that is left to change.
 * Whether that is so for the device at `index`, and the run must therefore not begin.
 */
bool fl_is_held_back(const fl_rotation *rotation, size_t index);

#endif
