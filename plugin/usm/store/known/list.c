#include "list.h"

#include <errno.h>
#include <stdlib.h>

typedef struct uk_known_link {
    uint32_t start;
    uint32_t hash;
    uint32_t earlier; /* the line before it in its bucket, or 0 */
} line_link;

/* A keyed hash would cost more than reading the line, and no sender chooses what is listed. */
static uint32_t hash_of(const uint8_t ip[UK_IP_LEN])
{
    uint32_t words[UK_IP_LEN / 4];
    memcpy(words, ip, sizeof words);
    uint64_t hash = 0;
    for (size_t i = 0; i < UK_COUNT(words); i++)
        hash = (hash + words[i]) * UINT64_C(0x9e3779b97f4a7c15);
    return (uint32_t)(hash >> 32);
}

void uk_known_list_clear(uk_known_list *list)
{
    free(list->text);
    free(list->links);
    *list = (uk_known_list){0};
}

static bool make_room(uk_known_list *list)
{
    if (list->line_count < list->link_room)
        return true;
    size_t room = 2 * list->link_room + 256;
    line_link *grown = realloc(list->links, room * sizeof *grown);
    if (!grown)
        return false;
    list->links = grown;
    list->link_room = room;
    return true;
}

static uk_span text_from(const uk_known_list *list, size_t start)
{
    return (uk_span){list->text + start, list->len - start};
}

uk_known_fault uk_known_list_check(uk_known_list *list)
{
    while (list->checked < list->len) {
        uk_span rest = text_from(list, list->checked);
        uk_known_entry entry;
        const char *problem = uk_known_take_line(&rest, &entry);
        if (problem)
            return (uk_known_fault){problem, list->line_count + 1, 0};
        if (!make_room(list))
            return (uk_known_fault){"it cannot be read", 0, ENOMEM};
        line_link *link = &list->links[list->line_count++];
        if (entry.engine_digits.len > 0) {
            uint32_t hash = hash_of(entry.ip);
            uint32_t *last = &list->last_in_bucket[hash % UK_KNOWN_BUCKETS];
            *link = (line_link){(uint32_t)list->checked, hash, *last};
            *last = list->line_count;
        }
        list->checked = list->len - rest.len;
    }
    return (uk_known_fault){0};
}

uint32_t uk_known_list_find(const uk_known_list *list, const uint8_t ip[UK_IP_LEN], uint32_t after,
                            uk_known_entry *entry)
{
    uint32_t hash = hash_of(ip);
    uint32_t line =
        after ? list->links[after - 1].earlier : list->last_in_bucket[hash % UK_KNOWN_BUCKETS];
    for (; line; line = list->links[line - 1].earlier) {
        uk_span text = text_from(list, list->links[line - 1].start);
        if (list->links[line - 1].hash == hash && !uk_known_take_line(&text, entry) &&
            memcmp(entry->ip, ip, UK_IP_LEN) == 0)
            break;
    }
    return line;
}
