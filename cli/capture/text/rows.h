/* A row of a dump: an offset, groups of hex digits, and perhaps the same octets as text. */
#ifndef CAP_ROWS_H
#define CAP_ROWS_H

#include "usm/base/span.h"

/* Net-SNMP counts in decimal and od in octal. All others use hex. */
typedef enum { CAP_HEX, CAP_DECIMAL, CAP_OCTAL, CAP_RADIX_COUNT } cap_radix;

enum { CAP_ROW_MAX = 256 };

typedef struct {
    uint64_t offsets[CAP_RADIX_COUNT]; /* as read in each radix */
    size_t group_len;                  /* in octets */
    bool may_be_first;                 /* it could be nothing but a row */
    const char *end;
    size_t len;
    uint8_t octets[CAP_ROW_MAX];
} cap_row;

/* Reads the next word from `*text` on that could be an offset, with its row. */
bool cap_next_row(const char *line, const char **text, cap_row *row);

#endif
