/* The usmkit lines of the host's configuration files. None of these is called under the lock. */
#ifndef HOST_CONFIG_H
#define HOST_CONFIG_H

#include "netsnmp/host.h"

/* Reads them all, wherever they stand, and replaces the settings in one step. */
void host_config_load(void);

/* Brackets the host's own reading of the files, in which our lines are passed over. */
void host_config_begin(void);
void host_config_end(void);

/* Whether our dlmod line is in a file that can no longer be read, and so should hold. */
bool host_config_holds_dlmod(void);

/*
 * Back to the defaults. What the files last said is kept, for a library that starts again
 * with fewer rights; forgetting wipes that too, when the module is unloaded.
 */
void host_config_clear(void);
void host_config_forget(void);

#endif
