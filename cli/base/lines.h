/* Cuts text into lines of UTF-8, whatever its byte-order mark, UTF-16 form and line ends. */
#ifndef CLI_LINES_H
#define CLI_LINES_H

#include "usm/base/span.h"

enum { CLI_LINE_MAX = 1 << 20 };

/* Starts zeroed but for the first four. */
typedef struct {
    /* `line` has no line end, and may be changed. */
    void (*on_line)(char *line, void *context);
    void *context;
    bool may_be_telnet; /* which puts a NUL after a carriage return */
    bool is_unbounded;  /* the caller limits the text as a whole, so a line may be of any length */
    unsigned long number; /* of the current line */
    /* If not NULL, why the current line is no text. Nothing more is read. */
    const char *error;
    bool has_mark;    /* the current line came with a byte-order mark */
    bool has_lone_cr; /* some line so far ended in a carriage return alone */

    enum { CLI_UNKNOWN_ENCODING, CLI_OCTETS, CLI_UTF16_LE, CLI_UTF16_BE } encoding;
    bool has_odd_octet;
    bool after_cr;
    uint8_t odd_octet;
    uint32_t high_surrogate;
    char *line;
    size_t len;
    size_t size;
} cli_lines;

/* Takes the text in pieces of any size. */
void cli_lines_feed(cli_lines *lines, uk_span text);
/* Feeds all that `fd` has, up to an error. Returns 0, or the errno of a read that failed. */
int cli_lines_read(cli_lines *lines, int fd);
/* Passes on a last line that has no end, then wipes and frees the buffer. */
void cli_lines_finish(cli_lines *lines);

#endif
