/*
 * Which createUser or usmUser line made each user of the host's, and in which file. Our reading
 * notes where the lines stand; the host's then shows what each one means. Only fingerprints of
 * their text and keys are kept. The calls that only look may be made with the lock held.
 */
#ifndef HOST_USER_ORIGINS_H
#define HOST_USER_ORIGINS_H

#include "files.h"
#include "print.h"

typedef struct {
    host_print keys;
    unsigned long number;
    const char *path; /* empty for an option */
} host_origin;

/* Not activated, they are unknown: the program reads no such lines, and so saves no users. */
void host_origins_activate(void);
bool host_origins_are_known(void);

/* The last line for this user in the persistent file, or outside it; or NULL. */
const host_origin *host_origin_of(const host_print *user, bool is_saved);

/* Whether a userSetAuthPass line or the like names it, so that its own line is not all. */
bool host_origins_have_rekeyed(uk_span name);

/* Our reading, in order. `hold` is for a file that can no longer be read. False without memory. */
void host_origins_begin(void);
bool host_origins_note(const host_line *line);
void host_origins_hold(const char *path);
bool host_origins_noted(void);

/* The host's reading. False for a saved user that must give way to a line. */
bool host_origins_admit(const char *token, const char *text, const struct usmUser *user);

/*
 * After the host's reading: makes up for the lines that it read before we were loaded, and under
 * `ignore` notes the keys that the lines, userSetAuthPass and its kin included, add up to.
 */
void host_origins_catch_up(void);

void host_origins_clear(void);

#endif
