/* Runs of octets within a line of text, in each notation that programs print them in. */
#ifndef CAP_RUNS_H
#define CAP_RUNS_H

#include "usm/base/span.h"

static inline bool cap_is_hex(char c)
{
    return (c >= '0' && c <= '9') || ((c | ' ') >= 'a' && (c | ' ') <= 'f');
}

/* strspn() builds a table for so many characters at each call, and a log has many words. */
static inline size_t cap_hex_len(const char *text)
{
    size_t len = 0;
    while (cap_is_hex(text[len]))
        len++;
    return len;
}

typedef enum {
    CAP_IN_HEX,     /* 3038, 30:38, 0x30, \x30 */
    CAP_IN_DECIMAL, /* [48 56], and Java's negative numbers */
    CAP_IN_STRING,  /* b'08\x02', "08\2\1" */
    CAP_IN_BASE64,
    CAP_NOTATION_COUNT
} cap_notation;

/* What a line that is wrapped within an octet leaves for the next. */
typedef struct {
    uint32_t bits;
    int count;
    bool drops_zeros; /* as in 30:3e:2:1:3 */
} cap_carry;

/* The caller sets the first four. `out` has room for as many octets as the line has characters. */
typedef struct {
    cap_notation notation;
    cap_carry carry;
    uint8_t *out;
    size_t max; /* stop at the end of the word that brings this many octets; 0 for never */

    uk_span octets; /* may be none */
    const char *start;
    const char *last_word;
    const char *end;
} cap_run;

/* Reads the next run from `text` on. False if there is none; else it ends behind `text`. */
bool cap_read_run(const char *text, cap_run *run);

/* In how many ways a word's characters may be grouped, if others are stuck to its front. */
size_t cap_alignments(cap_notation notation);

/* Adds hex digits to a run. */
void cap_put_hex(cap_run *run, const char *digits, size_t count);

/* Whether the rest of a line, after a gap, only shows the last of these octets as characters. */
bool cap_is_text_column(const char *rest, size_t gap, uk_span octets);

#endif
