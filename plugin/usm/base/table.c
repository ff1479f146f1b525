#include "table.h"

#include "usm/crypto/crypto.h"

#include <stdlib.h>

enum { FIRST_BUCKET_COUNT = 16 };

static hc_key hash_key;

bool uk_table_seed(void)
{
    uint8_t secret[32];
    bool ok = uk_random(secret, sizeof secret) &&
              hc_key_init(&hash_key, HC_SHA256, secret, sizeof secret);
    hc_wipe(secret, sizeof secret);
    return ok;
}

void uk_fingerprint(uk_span data, uint8_t fingerprint[UK_FINGERPRINT_LEN])
{
    hc_hmac(&hash_key, data.data, data.len, fingerprint, UK_FINGERPRINT_LEN);
}

uint64_t uk_table_hash(uk_span data)
{
    uint8_t fingerprint[UK_FINGERPRINT_LEN];
    uint64_t hash;
    uk_fingerprint(data, fingerprint);
    memcpy(&hash, fingerprint, sizeof hash);
    return hash;
}

static uk_node **bucket(const uk_table *table, uint64_t hash)
{
    return &table->buckets[hash & (table->bucket_count - 1)];
}

static uk_node *seek(uk_node *node, uint64_t hash)
{
    while (node && node->hash != hash)
        node = node->next;
    return node;
}

uk_node *uk_table_first(const uk_table *table, uint64_t hash)
{
    return table->count ? seek(*bucket(table, hash), hash) : NULL;
}

uk_node *uk_table_next(const uk_node *node)
{
    return seek(node->next, node->hash);
}

static void link_node(uk_table *table, uk_node *node)
{
    uk_node **head = bucket(table, node->hash);
    node->next = *head;
    *head = node;
}

/* Without memory the table keeps its size, and chains get longer. */
static void grow(uk_table *table)
{
    uk_table grown = *table;
    grown.bucket_count = table->bucket_count ? 2 * table->bucket_count : FIRST_BUCKET_COUNT;
    grown.buckets = calloc(grown.bucket_count, sizeof(uk_node *));
    if (!grown.buckets)
        return;
    for (size_t i = 0; i < table->bucket_count; i++) {
        for (uk_node *node = table->buckets[i], *next; node; node = next) {
            next = node->next;
            link_node(&grown, node);
        }
    }
    free(table->buckets);
    *table = grown;
}

bool uk_table_insert(uk_table *table, uk_node *node, uint64_t hash)
{
    if (table->count >= table->bucket_count)
        grow(table);
    if (!table->buckets)
        return false;
    node->hash = hash;
    link_node(table, node);
    table->count++;
    return true;
}

void uk_table_remove(uk_table *table, uk_node *node)
{
    uk_node **link = bucket(table, node->hash);
    while (*link != node)
        link = &(*link)->next;
    *link = node->next;
    table->count--;
}

void uk_table_clear(uk_table *table)
{
    free(table->buckets);
    *table = (uk_table){0};
}

void uk_table_sweep(uk_table *table, bool (*visit)(uk_node *node, void *context), void *context)
{
    for (size_t i = 0; i < table->bucket_count; i++) {
        for (uk_node **link = &table->buckets[i]; *link;) {
            uk_node *next = (*link)->next;
            if (visit(*link, context)) {
                *link = next;
                table->count--;
            } else {
                link = &(*link)->next;
            }
        }
    }
    if (table->count == 0)
        uk_table_clear(table);
}
