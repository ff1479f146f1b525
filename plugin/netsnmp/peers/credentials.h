/* Whose keys a message gets. docs/architecture.md has the same table. Call with the lock held. */
#ifndef HOST_CREDENTIALS_H
#define HOST_CREDENTIALS_H

#include "claim.h"

typedef enum {
    HOST_KEYS_NONE,
    HOST_KEYS_GIVEN,        /* to the session by the program, as with -A */
    HOST_KEYS_CONFIGURED,   /* a user in the host's table with that very engine and name */
    HOST_KEYS_LINES,        /* usmkitUser lines of the program's own file */
    HOST_KEYS_ALL_LINES,    /* those of hosts/NAME.conf, those, and snmp.conf's */
    HOST_KEYS_DEFAULTS,     /* taken by the session from snmp.conf's def... lines */
    HOST_KEYS_LEFT_BEHIND,  /* what the host's table has kept of some session */
    HOST_KEYS_INSUFFICIENT, /* the session's, too few for the level; the refusal then says so */
} host_key_source;

/* Returns the source that has the last word, even if that is to admit nobody. */
host_key_source host_find_credentials(const host_claim *claim, uk_candidates *found);

/* The highest level for which the claim's user has keys. */
uk_level host_best_level(const host_claim *claim);

#endif
