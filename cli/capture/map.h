/* Records found by a key of octets, and kept in order of last use so that a user can cap them. */
#ifndef CAP_MAP_H
#define CAP_MAP_H

#include "usm/base/table.h"

/* The first member of each record. */
typedef struct cap_entry {
    uk_node node;
    struct cap_entry *older;
    struct cap_entry *newer;
    uk_span key;
} cap_entry;

enum { CAP_SHORTCUT_BITS = 12 };

/* Starts zeroed, and holds no memory when empty. */
typedef struct {
    uk_table table;
    cap_entry *oldest;
    cap_entry *newest;
    /* Saves the keyed hash. A sender who makes these collide only loses us the saving. */
    cap_entry *shortcuts[1 << CAP_SHORTCUT_BITS];
} cap_map;

/* Makes the record the newest. NULL if there is none. */
void *cap_map_find(cap_map *map, uk_span key);
/* Adds a zeroed record of `size` octets under a copy of the key. */
void *cap_map_add(cap_map *map, uk_span key, size_t size);
/* Frees the record. */
void cap_map_remove(cap_map *map, void *record);
void cap_map_clear(cap_map *map);

/* The command cannot give a true answer without memory: these end it with status 2. */
__attribute__((returns_nonnull)) void *cap_need(void *allocated);
__attribute__((returns_nonnull)) void *cap_zeroed(size_t size);

#endif
