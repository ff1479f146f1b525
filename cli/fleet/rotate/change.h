/* Brings one user at one device from whatever keys it has to the new ones. */
#ifndef FL_CHANGE_H
#define FL_CHANGE_H

#include "fleet/run/run.h"
#include "plan.h"
#include "suspects.h"

/* Starts zeroed but for the last two. */
typedef struct {
    fl_plan plan;
    bool applies;
    bool ignores_wrong_keys;
    fl_memory memory;
    size_t devices_changed;
    bool has_begun; /* some device has had its turn to be changed */
    fl_suspects suspects;
    size_t
        held_back_by; /* the place in the list of a suspect that has had an effect, or SIZE_MAX */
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

/* Whether a suspect keeps the device at that place in the list from being changed. */
bool fl_hold_back(fl_rotation *rotation, uk_span engine, size_t place);

#endif
