/* The text of a known-engines file, and the packed records that it is read into. */
#ifndef UK_KNOWN_LINES_H
#define UK_KNOWN_LINES_H

#include "usm/message.h"
#include "usm/store/address.h"

/* A file without this comment is of format 1 too. */
#define UK_KNOWN_FORMAT_MARK "usmkit-known-engines"
#define UK_KNOWN_HEADING "# " UK_KNOWN_FORMAT_MARK " 1"

/* One `ADDRESS[:PORT] ENGINEID`. The spans point into the records. */
typedef struct {
    struct {
        uint8_t ip[UK_IP_LEN];
        uint32_t line;
        uint16_t port; /* 0 for all */
        uint8_t engine_len;
        uint8_t zone_len;
    } head;
    uk_span engine;
    uk_span zone;
} uk_known_entry;

/* Starts zeroed; free() `data`. */
typedef struct {
    uint8_t *data;
    size_t len;
    size_t size;
    size_t count;
} uk_known_records;

/* The sentence that stands for a failed allocation, and so says nothing about the text. */
extern const char uk_known_no_memory[];

/*
 * Appends the entries of `text`, and adds its lines to `*line`. Returns NULL, or a
 * fixed sentence on what is wrong with line `*line`.
 */
const char *uk_known_parse(uk_span text, uk_known_records *records, uint32_t *line);

/* Takes the first entry off `*records`. False if no whole one is left. */
static inline bool uk_known_next(uk_span *records, uk_known_entry *entry)
{
    if (records->len < sizeof entry->head)
        return false;
    memcpy(&entry->head, records->data, sizeof entry->head);
    size_t len = sizeof entry->head + entry->head.engine_len + entry->head.zone_len;
    if (records->len < len || entry->head.engine_len > UK_ENGINE_MAX)
        return false;
    entry->engine = (uk_span){records->data + sizeof entry->head, entry->head.engine_len};
    entry->zone = (uk_span){entry->engine.data + entry->engine.len, entry->head.zone_len};
    *records = (uk_span){records->data + len, records->len - len};
    return true;
}

#endif
