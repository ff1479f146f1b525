/* Cuts text into lines of UTF-8, whatever its byte-order mark, UTF-16 form and line ends. */
#ifndef CAP_LINES_H
#define CAP_LINES_H

#include "usm/base/span.h"

enum { CAP_LINE_MAX = 1 << 20 };

/* Starts zeroed but for the first three. */
typedef struct {
    /* `line` has no line end, and may be changed. */
    void (*on_line)(char *line, void *context);
    void *context;
    bool may_be_telnet;   /* which puts a NUL after a carriage return */
    unsigned long number; /* of the current line */
    /* If not NULL, why the current line is no text. Nothing more is read. */
    const char *error;
    bool has_mark;    /* the current line came with a byte-order mark */
    bool has_lone_cr; /* some line so far ended in a carriage return alone */

    enum { CAP_UNKNOWN_ENCODING, CAP_OCTETS, CAP_UTF16_LE, CAP_UTF16_BE } encoding;
    bool has_odd_octet;
    bool after_cr;
    uint8_t odd_octet;
    uint32_t high_surrogate;
    char *line;
    size_t len;
    size_t size;
} cap_lines;

/* Takes the text in pieces of any size. */
void cap_lines_feed(cap_lines *lines, uk_span text);
/* Passes on a last line that has no end, then wipes and frees the buffer. */
void cap_lines_finish(cap_lines *lines);

#endif
