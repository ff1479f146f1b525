/* A chained hash table of caller-owned nodes, under a hash that senders cannot predict. */
#ifndef UK_TABLE_H
#define UK_TABLE_H

#include "span.h"

enum { UK_FINGERPRINT_LEN = 32 };

/* Draws the process's hashing key. uk_init() calls it. */
bool uk_table_seed(void);

/* HMAC-SHA-256 under that key, whole or cut to a table's hash. */
void uk_fingerprint(uk_span data, uint8_t fingerprint[UK_FINGERPRINT_LEN]);
uint64_t uk_table_hash(uk_span data);

/* The first member of whatever is stored. */
typedef struct uk_node {
    struct uk_node *next;
    uint64_t hash;
} uk_node;

/* Starts zeroed, and holds no memory once swept empty. */
typedef struct {
    uk_node **buckets;
    size_t bucket_count;
    size_t count;
} uk_table;

/* The nodes with this hash, in no set order. The caller compares keys. */
uk_node *uk_table_first(const uk_table *table, uint64_t hash);
uk_node *uk_table_next(const uk_node *node);

bool uk_table_insert(uk_table *table, uk_node *node, uint64_t hash);
void uk_table_remove(uk_table *table, uk_node *node);

/* Frees the table's own memory and forgets its nodes, which stay the caller's. */
void uk_table_clear(uk_table *table);

/* Visits every node. One for which `visit` returns true leaves the table, and may be freed. */
void uk_table_sweep(uk_table *table, bool (*visit)(uk_node *node, void *context), void *context);

#endif
