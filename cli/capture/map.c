#include "map.h"

#include <stdio.h>
#include <stdlib.h>

void *cap_need(void *allocated)
{
    if (!allocated) {
        fputs("usmkit: out of memory\n", stderr);
        exit(2);
    }
    return allocated;
}

void *cap_zeroed(size_t size)
{
    return cap_need(calloc(1, size));
}

static void unlink_entry(cap_map *map, const cap_entry *entry)
{
    *(entry->older ? &entry->older->newer : &map->oldest) = entry->newer;
    *(entry->newer ? &entry->newer->older : &map->newest) = entry->older;
}

static void *link_newest(cap_map *map, cap_entry *entry)
{
    entry->older = map->newest;
    entry->newer = NULL;
    *(map->newest ? &map->newest->newer : &map->oldest) = entry;
    map->newest = entry;
    return entry;
}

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
static cap_entry **shortcut_for(cap_map *map, uk_span key)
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
    return &map->shortcuts[(hash ^ hash >> 32) * golden_ratio >> (64 - CAP_SHORTCUT_BITS) &
                           ~(uint64_t)1];
}

static cap_entry *look_up(const cap_map *map, uk_span key)
{
    for (uk_node *n = uk_table_first(&map->table, uk_table_hash(key)); n; n = uk_table_next(n))
        if (uk_span_equal(((cap_entry *)n)->key, key))
            return (cap_entry *)n;
    return NULL;
}

void *cap_map_find(cap_map *map, uk_span key)
{
    if (!map->newest)
        return NULL;
    /* An answer tends to follow its request. */
    if (is_same(map->newest->key, key))
        return map->newest;
    cap_entry **shortcut = shortcut_for(map, key);
    cap_entry *entry = shortcut[0];
    if (!entry || !is_same(entry->key, key)) {
        entry = shortcut[1] && is_same(shortcut[1]->key, key) ? shortcut[1] : look_up(map, key);
        if (!entry)
            return NULL;
        shortcut[1] = shortcut[0];
        shortcut[0] = entry;
    }
    unlink_entry(map, entry);
    return link_newest(map, entry);
}

void *cap_map_add(cap_map *map, uk_span key, size_t size)
{
    cap_entry *entry = cap_zeroed(size + key.len);
    uint8_t *copy = (uint8_t *)entry + size;
    uk_span_copy(copy, key);
    entry->key = (uk_span){copy, key.len};
    cap_need(uk_table_insert(&map->table, &entry->node, uk_table_hash(key)) ? entry : NULL);
    return link_newest(map, entry);
}

void cap_map_remove(cap_map *map, void *record)
{
    cap_entry *entry = record;
    cap_entry **shortcut = shortcut_for(map, entry->key);
    shortcut[0] = shortcut[1] = NULL;
    unlink_entry(map, entry);
    uk_table_remove(&map->table, &entry->node);
    free(entry);
    if (map->table.count == 0)
        uk_table_clear(&map->table);
}

void cap_map_clear(cap_map *map)
{
    for (cap_entry *entry = map->oldest, *next; entry; entry = next) {
        next = entry->newer;
        cap_map_remove(map, entry);
    }
}
