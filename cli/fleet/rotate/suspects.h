/*
 * No state is kept, so a device that an earlier run locked out looks like any with other keys. But
 * changes go in the order of the list, so it stands before the first device that this run changes,
 * or overtook that one by less than the earlier run's window. Such a device holds back all that
 * may be of its model.
 */
#ifndef FL_SUSPECTS_H
#define FL_SUSPECTS_H

#include "base/map.h"

/* The most devices that a fault of one model can strike before the run stops. */
enum { FL_WINDOW_MAX = 16 };

/* Devices are known by their places in the list. SIZE_MAX is none. */
typedef struct {
    cli_map first_by_make;
    size_t first;
    size_t first_changed;
    size_t changed_earlier; /* how many had the new keys, which bounds an earlier run's window */
} fl_suspects;

/* Notes a device that takes neither the old nor the new keys. */
void fl_suspect(fl_suspects *suspects, uk_span engine, size_t place);

/* The suspect that holds this device back. */
size_t fl_suspect_for(fl_suspects *suspects, uk_span engine, size_t place);

#endif
