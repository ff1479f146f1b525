#include "map.h"

#include <stdlib.h>

static uint64_t word_at(uk_span key, size_t at)
{
    uint64_t word;
    memcpy(&word, key.data + at, sizeof word);
    return word;
}

/* Keys are short, and tend to differ at their ends. */
static inline bool is_same(uk_span a, uk_span b)
{
    const size_t step = sizeof(uint64_t);
    if (a.len != b.len || a.len < step)
        return uk_span_equal(a, b);
    for (size_t end = a.len; end > step; end -= step)
        if (word_at(a, end - step) != word_at(b, end - step))
            return false;
    return word_at(a, 0) == word_at(b, 0);
}

/* A key has two slots, this and the next. */
static cli_entry **shortcut_for(cli_map *map, uk_span key)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    uint64_t hash = 0;
    uint64_t word = 0;
    for (size_t at = 0; at + sizeof word < key.len; at += sizeof word)
        hash = (hash << 13 | hash >> 51) + word_at(key, at) * golden_ratio;
    if (key.len >= sizeof word)
        word = word_at(key, key.len - sizeof word);
    else
        uk_span_copy((uint8_t *)&word, key);
    hash += word;
    return &map->shortcuts[(hash ^ hash >> 32) * golden_ratio >> (64 - CLI_SHORTCUT_BITS) &
                           ~(uint64_t)1];
}

static cli_entry *look_up(const cli_map *map, uk_span key)
{
    for (uk_node *n = uk_table_first(&map->table, uk_table_hash(key)); n; n = uk_table_next(n))
        if (uk_span_equal(((cli_entry *)n)->key, key))
            return (cli_entry *)n;
    return NULL;
}

void *cli_map_find(cli_map *map, uk_span key)
{
    cli_entry *newest = cli_map_newest(map);
    if (!newest)
        return NULL;
    /* An answer tends to follow its request. */
    if (is_same(newest->key, key))
        return newest;
    cli_entry **shortcut = shortcut_for(map, key);
    cli_entry *entry = shortcut[0];
    if (!entry || !is_same(entry->key, key)) {
        entry = shortcut[1] && is_same(shortcut[1]->key, key) ? shortcut[1] : look_up(map, key);
        if (!entry)
            return NULL;
        shortcut[1] = shortcut[0];
        shortcut[0] = entry;
    }
    uk_queue_touch(&map->queue, &entry->place);
    return entry;
}

void *cli_map_add(cli_map *map, uk_span key, size_t size)
{
    cli_entry *entry = cli_zeroed(size + key.len);
    uint8_t *copy = (uint8_t *)entry + size;
    uk_span_copy(copy, key);
    entry->key = (uk_span){copy, key.len};
    cli_need(uk_table_insert(&map->table, &entry->place.node, uk_table_hash(key)) ? entry : NULL);
    uk_queue_join(&map->queue, &entry->place);
    return entry;
}

void cli_map_remove(cli_map *map, void *record)
{
    cli_entry *entry = record;
    cli_entry **shortcut = shortcut_for(map, entry->key);
    shortcut[0] = shortcut[1] = NULL;
    uk_queue_leave(&map->queue, &entry->place);
    uk_table_remove(&map->table, &entry->place.node);
    free(entry);
    if (map->table.count == 0)
        uk_table_clear(&map->table);
}

void cli_map_clear(cli_map *map)
{
    for (cli_entry *entry = cli_map_oldest(map), *next; entry; entry = next) {
        next = cli_map_newer(entry);
        cli_map_remove(map, entry);
    }
}
