/* Between octets and text. */
#ifndef UK_TEXT_H
#define UK_TEXT_H

#include "span.h"

/* The byte-order mark that some editors put before UTF-8 text. */
#define UK_BOM "\xef\xbb\xbf"

/* Buffer sizes for `len` octets, the final NUL included. */
#define UK_HEX_SIZE(len) (2 * (len) + 1)
#define UK_ESCAPED_SIZE(len) (4 * (len) + 1)

/* Both write as much as fits in `size`, always terminate it, and return `out`. */
char *uk_hex(uk_span octets, char *out, size_t size);

/*
 * Makes untrusted octets safe in a log line or on a terminal: all but printable
 * ASCII becomes \xNN, and so do the `"`, `\` and `=` that could end or forge a field.
 */
char *uk_escape(uk_span octets, char *out, size_t size);

/* Reads pairs of hex digits, with or without 0x. False if there are none, or more than `max`. */
bool uk_unhex(const char *text, uint8_t *out, size_t max, size_t *len);

#endif
