/* Stands before the host's createUser and usmUser handlers. It still owns and saves the users. */
#ifndef HOST_CREATE_USER_H
#define HOST_CREATE_USER_H

#include "netsnmp/host.h"

/* Shared with usmkitUser lines while the configuration is read, and wiped after. */
extern uk_key_cache host_key_cache;

void host_create_user_install(void);
void host_create_user_remove(void);

#endif
