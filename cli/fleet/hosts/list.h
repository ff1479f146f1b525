/* The hosts to visit, from the command line and from lists as people keep them. */
#ifndef FL_LIST_H
#define FL_LIST_H

#include "usm/base/span.h"

enum { FL_HOSTS_MAX = 1000000, FL_LIST_SIZE_MAX = 256 << 20, FL_SOURCE_SIZE = 2400 };

/*
 * Starts zeroed. What holds no host in a list spoils only its own result. Its text is then
 * "(line N)" or "(entry N)", since what stood there may be a password.
 */
typedef struct {
    char **texts;
    size_t count;
    size_t room;
    const char *column; /* of --column: a header or a number. NULL leaves the choice to us. */
    char source[FL_SOURCE_SIZE]; /* where in the last list its hosts stood, if there was a choice */
} fl_hosts;

/* False if the list is full. */
bool fl_hosts_add(fl_hosts *hosts, const char *text);
void fl_hosts_clear(fl_hosts *hosts);

/* `line` is 0 for the file as a whole. The text may have control characters from a heading. */
typedef void fl_complaint(const char *file, unsigned long line, bool is_error, const char *text);

/* Both return false after an error. */
bool fl_hosts_read_text(fl_hosts *hosts, const char *name, uk_span text, fl_complaint *complain);
/* The path "-" is standard input. It prints the `source` on stderr. */
bool fl_hosts_read_file(fl_hosts *hosts, const char *path, fl_complaint *complain);

#endif
