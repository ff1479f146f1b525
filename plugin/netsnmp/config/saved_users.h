/*
 * Users that the host has from its persistent file, or remembers from an earlier reading. They
 * outrank the config files, unless `usmkitSavedUsers ignore` makes those the whole truth.
 */
#ifndef HOST_SAVED_USERS_H
#define HOST_SAVED_USERS_H

#include "sources.h"
#include "usm/store/user.h"

/* Printable text, such as "/var/lib/snmp/snmpd.conf:33". */
typedef struct {
    char saved[HOST_PLACE_SIZE];
    char line[HOST_PLACE_SIZE];
} host_hidden_line;

/*
 * With the lock held: whether a user of the host's table must be passed over as if absent. It is
 * not for the users that the host keeps of sessions, which no line names either.
 */
bool host_saved_user_is_ignored(uk_span engine, uk_span name);

/* The same for one whose keys are no longer its line's, as after a SET. `hosted` may be NULL. */
bool host_saved_user_is_altered(const uk_user *hosted);

/* With the lock held: whether a saved user hides a line with other keys, and where both are. */
bool host_saved_user_hides(uk_span engine, uk_span name, host_hidden_line *out);

/* Without the lock, after the host has read its files: finds such lines, and warns of them. */
void host_saved_users_review(void);

#endif
