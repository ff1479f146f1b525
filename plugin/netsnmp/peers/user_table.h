/*
 * Our copy of the host's usmUserTable. The host frees and re-keys its users without
 * notice, so we keep no pointer into its list. Call with the lock held.
 */
#ifndef HOST_USER_TABLE_H
#define HOST_USER_TABLE_H

#include "netsnmp/host.h"

typedef enum {
    HOST_USER_CONFIGURED,
    HOST_USER_INACTIVE,
    /* What the host keeps of a session's credentials, or a line with that storage type. */
    HOST_USER_READ_ONLY,
    /* What it keeps of a session that brought none. */
    HOST_USER_KEYLESS,
} host_user_kind;

/* Borrows the user's name, engine and keys. */
uk_user_view host_user_view(const struct usmUser *user);

/* The user with exactly this engine and name, valid until the next call here; or NULL. */
uk_user *host_user_find(uk_span engine, uk_span name, host_user_kind *kind);

/* All of them, brought up to date. */
uk_directory *host_users_refresh(void);

/* Notes that the host's list may have changed. */
void host_users_changed(void);

void host_users_clear(void);

#endif
