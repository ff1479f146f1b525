/* Records found by a key of octets, and kept in order of last use so that a user can cap them. */
#ifndef CLI_MAP_H
#define CLI_MAP_H

#include "memory.h"
#include "usm/base/queue.h"

/* The first member of each record. */
typedef struct {
    uk_queued place;
    uk_span key;
} cli_entry;

enum { CLI_SHORTCUT_BITS = 12 };

/* Starts zeroed, and holds no memory when empty. */
typedef struct {
    uk_table table;
    uk_queue queue;
    /* Saves the keyed hash. A sender who makes these collide only loses us the saving. */
    cli_entry *shortcuts[1 << CLI_SHORTCUT_BITS];
} cli_map;

/* Makes the record the newest. NULL if there is none. */
void *cli_map_find(cli_map *map, uk_span key);
/* Adds a zeroed record of `size` octets under a copy of the key. */
void *cli_map_add(cli_map *map, uk_span key, size_t size);
/* Frees the record. */
void cli_map_remove(cli_map *map, void *record);
void cli_map_clear(cli_map *map);

/* These give NULL where there is none. */
static inline void *cli_map_oldest(const cli_map *map)
{
    return map->queue.oldest;
}

static inline void *cli_map_newest(const cli_map *map)
{
    return map->queue.newest;
}

static inline void *cli_map_newer(const cli_entry *entry)
{
    return entry->place.newer;
}

#endif
