/* The kinds of line in a hex dump. `out` has room for half the line's length, plus one. */
#ifndef CAP_HEX_LINE_H
#define CAP_HEX_LINE_H

#include "capture.h"

/* Makes the spaces of web pages plain, and drops indentation, quoting, colours and C comments. */
char *cap_tidy_line(char *line);

/* Net-SNMP's "Sending 64 bytes to UDP: [192.0.2.1]:161->[0.0.0.0]:40000", or "Received". */
typedef struct {
    size_t len;
    cap_endpoint src;
    cap_endpoint dst;
} cap_banner;

bool cap_read_banner(const char *line, cap_banner *banner);

/* Net-SNMP counts in decimal and od in octal. All others use hex. */
typedef enum { CAP_HEX, CAP_DECIMAL, CAP_OCTAL, CAP_RADIX_COUNT } cap_radix;

/* An offset, groups of hex digits, and perhaps the same octets as text. */
typedef struct {
    size_t offsets[CAP_RADIX_COUNT]; /* as read in each radix */
    bool is_unmistakable;            /* the offset could not be just another group */
    uk_span octets;
} cap_row;

/* `in_log` allows the time stamp and program name that a log puts first. */
bool cap_read_row(const char *line, bool in_log, uint8_t *out, cap_row *row);

/*
 * Hex digits with any usual separators and prefixes, perhaps after a label. `half_octet`
 * carries a digit without a partner from line to line, and is otherwise -1.
 */
bool cap_read_bare_hex(const char *line, int *half_octet, uint8_t *out, uk_span *octets);

#endif
