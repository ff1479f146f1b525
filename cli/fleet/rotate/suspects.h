/*
 * No state is kept, so a device that an earlier run locked out looks like any with other keys. But
 * changes go in the order of the list, so it stands before the first device that this run changes.
 * Such a device holds back all that follow it and may be of its model.
 */
#ifndef FL_SUSPECTS_H
#define FL_SUSPECTS_H

#include "base/map.h"

/* Devices are known by their places in the list. SIZE_MAX is none. */
typedef struct {
    cli_map first_by_make;
    size_t first;
    size_t first_changed;
} fl_suspects;

/* Notes a device that takes neither the old nor the new keys. */
void fl_suspect(fl_suspects *suspects, uk_span engine, size_t place);

/* The suspect that holds this device back. */
size_t fl_suspect_for(fl_suspects *suspects, uk_span engine, size_t place);

#endif
