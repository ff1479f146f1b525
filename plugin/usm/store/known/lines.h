/* The lines of a known-engines file. */
#ifndef UK_KNOWN_LINES_H
#define UK_KNOWN_LINES_H

#include "usm/message.h"
#include "usm/store/address.h"

/* A file without this comment is of format 1 too. */
#define UK_KNOWN_FORMAT_MARK "usmkit-known-engines"
#define UK_KNOWN_HEADING "# " UK_KNOWN_FORMAT_MARK " 1"

/* One `ADDRESS[:PORT] ENGINEID`. The spans point into the text. */
typedef struct {
    uint8_t ip[UK_IP_LEN];
    uint16_t port; /* 0 for all */
    uk_span zone;
    uk_span engine_digits; /* none for a blank line or a comment */
} uk_known_entry;

/* Takes the first line off `*text`. Returns NULL, or a fixed sentence on what is wrong with it. */
const char *uk_known_take_line(uk_span *text, uk_known_entry *entry);

uk_span uk_known_engine_of(const uk_known_entry *entry, uint8_t out[UK_ENGINE_MAX]);

#endif
