/* Our place in the host's table for security model 3. */
#ifndef HOST_SECMOD_H
#define HOST_SECMOD_H

#include "netsnmp/host.h"

/* False if the host was built without USM. */
bool host_secmod_install(void);
void host_secmod_remove(void);

#endif
