/*
 * What the words of a heading suggest. What a column holds decides whether it can be the hosts';
 * this ranks those that can, and tells a host's name from a user's or a password.
 */
#ifndef FL_HEADING_H
#define FL_HEADING_H

#include <stdbool.h>

enum {
    FL_SAYS_ADDRESS = 1 << 0,
    FL_SAYS_HOST = 1 << 1,
    FL_SAYS_DNS = 1 << 2,
    FL_SAYS_NAME = 1 << 3,
    FL_SAYS_KIND = 1 << 4,    /* of device, which one may also be called: router */
    FL_SAYS_MANAGED = 1 << 5, /* the address to manage it by */
    FL_SAYS_OTHER = 1 << 6,   /* something else's address: gateway */
    FL_SAYS_PORT = 1 << 7,
    FL_SAYS_TRANSPORT = 1 << 8,
    FL_SAYS_SNMP = 1 << 9,
    FL_SAYS_LOGIN = 1 << 10,
    FL_SAYS_MORE = 1 << 11, /* it has a word that we do not know */

    FL_SAYS_HOST_NAME = FL_SAYS_HOST | FL_SAYS_DNS,
    FL_SAYS_DEVICE = FL_SAYS_ADDRESS | FL_SAYS_HOST_NAME | FL_SAYS_NAME,
};

unsigned fl_heading_says(const char *heading);

/* Whether it says one of `wanted`, and nothing that may change the meaning. */
static inline bool fl_says_only(unsigned says, unsigned wanted)
{
    return (says & wanted) && !(says & (FL_SAYS_MORE | FL_SAYS_OTHER));
}

/* Whether they are the same but for case, spaces and signs. */
bool fl_same_heading(const char *a, const char *b);

#endif
