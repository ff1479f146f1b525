/*
 * Our copy of the host's usmUserTable. The host frees and re-keys its users without
 * notice, so we keep no pointer into its list. Call with the lock held.
 */
#ifndef HOST_USER_TABLE_H
#define HOST_USER_TABLE_H

#include "netsnmp/host.h"

typedef enum {
    HOST_USER_ABSENT,
    HOST_USER_CONFIGURED,
    HOST_USER_INACTIVE,
    /* What the host keeps of a session's credentials. */
    HOST_USER_LEFT_BEHIND,
} host_user_kind;

/* Borrows the user's name, engine and keys. */
uk_user_view host_user_view(const struct usmUser *user);

/* The user with exactly this engine and name, valid until the next call here; or NULL. */
uk_user *host_user_find(uk_span engine, uk_span name, host_user_kind *kind);

/* The host's own entry for that user, or NULL. */
struct usmUser *host_user_entry(uk_span engine, uk_span name);

/* All of them, brought up to date. */
uk_directory *host_users_refresh(void);

/* All of them, but for a change in the last seconds that came by no SET, line or session. */
uk_directory *host_users_recent(void);

/* Notes that the host's list may have changed. */
void host_users_changed(void);

void host_users_clear(void);

#endif
