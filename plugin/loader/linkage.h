/* The module's ties to the rest of the process. */
#ifndef HOST_LINKAGE_H
#define HOST_LINKAGE_H

#include "loaded.h"

/*
 * Whether the library that holds `mark` has the soname, and is of the series, that we were
 * built against. If not, structures differ and nothing else here may be called.
 */
bool host_library_fits(const void *mark);

/* If a copy of this module from another file already holds model 3, its entry point `name`. */
loaded_function *host_other_copy(const char *name);

/*
 * Sends the library's calls of `name` to `function`, if the loader binds them. No other file's
 * calls change. Returns what will send them back, or NULL if nothing could be done.
 */
loaded_function *host_rebind(const char *name, loaded_function *function);

#endif
