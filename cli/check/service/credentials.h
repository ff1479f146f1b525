/* Where systemd will take a unit's credentials from, when it next starts the unit. */
#ifndef CHK_CREDENTIALS_H
#define CHK_CREDENTIALS_H

#include "unit.h"

typedef enum {
    CHK_NO_CREDENTIAL,
    CHK_CREDENTIAL_IN_FILE, /* `source` is the path */
    CHK_CREDENTIAL_IN_UNIT, /* `source` is the secret itself */
    CHK_CREDENTIAL_ENCRYPTED,
} chk_credential;

/* `name` is what follows -f: a credential's ID, or its path in the running unit. */
chk_credential chk_credential_find(const chk_unit *unit, const char *name, char source[PATH_MAX]);

/* Whether the unit is running, and was not given what that file holds now. */
bool chk_credential_is_stale(const chk_unit *unit, const char *name, const char *source);

#endif
