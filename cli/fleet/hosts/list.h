/* The hosts to visit, from the command line and from lists as people keep them. */
#ifndef FL_LIST_H
#define FL_LIST_H

#include "usm/base/span.h"

enum { FL_HOSTS_MAX = 1000000 };

/* Starts zeroed. A host's text need not be a valid host: that spoils only its own result. */
typedef struct {
    char **texts;
    size_t count;
    size_t room;
    const char *column; /* of --column: a header or a number. NULL leaves the choice to us. */
} fl_hosts;

/* False if the list is full. */
bool fl_hosts_add(fl_hosts *hosts, const char *text);
void fl_hosts_clear(fl_hosts *hosts);

/* `line` is 0 for the file as a whole. */
typedef void fl_complaint(const char *file, unsigned long line, bool is_error, const char *text);

/* The path "-" is standard input. False after an error. */
bool fl_hosts_read_file(fl_hosts *hosts, const char *path, fl_complaint *complain);
bool fl_hosts_read_text(fl_hosts *hosts, uk_span text, fl_complaint *complain);

#endif
