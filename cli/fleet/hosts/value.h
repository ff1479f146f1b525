/* What the text of one cell is, whatever its column is called. */
#ifndef FL_VALUE_H
#define FL_VALUE_H

#include "address.h"

/* The order counts: from FL_WORD to FL_DOTTED it could be a host's name. */
typedef enum {
    FL_EMPTY, /* or a word for that, such as NULL */
    FL_TEXT,
    FL_WORD,    /* letters alone */
    FL_LABEL,   /* as devices are called: sw1, core-a */
    FL_DOTTED,  /* a name with a domain */
    FL_RANGE,   /* a network, a range or a mistyped address */
    FL_MENTION, /* an IP address among other words */
    FL_IP,      /* IP addresses and nothing else */
    FL_KIND_COUNT
} fl_kind;

typedef struct {
    fl_kind kind;
    unsigned addresses;
    char host[FL_HOST_MAX + 1]; /* the name or the first address, as fl_parse_host() takes it */
} fl_value;

void fl_read_value(const char *text, fl_value *value);
fl_kind fl_kind_of(const char *text);

/* Takes the next IP address off the text. 192.0.2.5/24 gives 192.0.2.5. False if there is none. */
bool fl_next_address(const char **text, char host[FL_HOST_MAX + 1]);

static inline bool fl_is_name(fl_kind kind)
{
    return kind >= FL_WORD && kind <= FL_DOTTED;
}

#endif
