/* Undoes what terminals, pagers, web pages and logs do to a line. All calls work in place. */
#ifndef CAP_TIDY_H
#define CAP_TIDY_H

#include <stdbool.h>

typedef struct {
    char *text; /* without indentation, quoting, colours and prompts, and with plain spaces */
    bool is_indented;
    bool had_prompt;
} cap_line;

cap_line cap_tidy_line(char *line);

/* Ends the line at a line end that a log has escaped, and returns the next; NULL if it has none. */
char *cap_split_line(char *line);

#endif
