/* The octets of a file or a pipe, with a look ahead, and unpacked if they are in gzip. */
#ifndef CAP_SOURCE_H
#define CAP_SOURCE_H

#include "capture.h"

/* The kernel was seen to copy five times slower to an address a little out of step with a file. */
enum { CAP_READ_SIZE = 1 << 17, CAP_ALIGNMENT = 64 };

/* Starts zeroed but for the first three. */
typedef struct {
    int fd;
    cap_sink *sink;
    uint64_t size; /* 0 for a pipe */

    bool ended;          /* whatever ended it */
    bool stopped;        /* by the sink */
    bool is_cut;         /* within the gzip stream */
    const char *failure; /* or NULL */

    uint64_t position;
    struct cap_gzip *gzip;
    uk_span ahead;
    uint8_t *buffer;
    size_t capacity;
} cap_source;

/* All that has come and is not yet consumed: `count` octets or more, unless the input ends. */
uk_span cap_peek(cap_source *in, size_t count);
void cap_consume(cap_source *in, size_t count);
/* Up to `size` octets, as soon as there are any. 0 at the end. */
size_t cap_read(cap_source *in, void *out, size_t size);

/* Treats all that is not yet consumed as gzip. At most once. */
void cap_unpack(cap_source *in);
/* Leaves the descriptor open. */
void cap_source_clear(cap_source *in);

#endif
