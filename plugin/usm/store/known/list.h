/* The text of a known-engines file in memory, and which of its lines are about which address. */
#ifndef UK_KNOWN_LIST_H
#define UK_KNOWN_LIST_H

#include "lines.h"

/* Why a file cannot be used. */
typedef struct {
    const char *problem; /* a fixed sentence, or NULL */
    uint32_t line;       /* that it is about, or 0 */
    int error;           /* the errno behind it, or 0 */
} uk_known_fault;

enum { UK_KNOWN_BUCKETS = 4096 };

/* Starts zeroed. The caller fills `text` from realloc(), and may add whole lines to it later. */
typedef struct {
    uint8_t *text;
    size_t len;
    /* This many octets, which make this many lines, are sound and have been entered. */
    size_t checked;
    uint32_t line_count;
    struct uk_known_link *links; /* one for each line */
    size_t link_room;
    uint32_t last_in_bucket[UK_KNOWN_BUCKETS];
} uk_known_list;

void uk_known_list_clear(uk_known_list *list);

/* Reads the lines that have not been read yet, up to the first bad one. */
uk_known_fault uk_known_list_check(uk_known_list *list);

/*
 * The last checked line for this address that stands before line `after`, or of all if that is 0.
 * Returns its number, or 0 if there is none.
 */
uint32_t uk_known_list_find(const uk_known_list *list, const uint8_t ip[UK_IP_LEN], uint32_t after,
                            uk_known_entry *entry);

#endif
