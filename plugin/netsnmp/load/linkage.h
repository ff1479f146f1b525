/* The module's ties to the rest of the process. */
#ifndef HOST_LINKAGE_H
#define HOST_LINKAGE_H

#include "loaded.h"

/*
 * Whether our calls reach the library that holds `mark`, and it is of the series that we were
 * built against. If not, structures differ and nothing else here may be called.
 */
bool host_library_fits(const void *mark);

/* If a copy of this module from another file already holds model 3, its entry point `name`. */
loaded_function *host_other_copy(const char *name);

/* Has `hook` called early in every init_snmp(), however the program reaches that. */
bool host_hook_every_start(void (*hook)(void));

#endif
