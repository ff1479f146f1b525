/*
 * usmkit.so: what LD_PRELOAD and `dlmod` name. Every child of a daemon inherits it, so it needs
 * libc alone, and brings in the module only where the program has loaded Net-SNMP.
 */
#ifndef STUB_H
#define STUB_H

#include "loader/loaded.h"
#include "loader/module.h"

#include <limits.h>

/* The module's entry point of that name, or NULL until it is attached. */
loaded_function *stub_module_function(const char *name);

/* Says that stock is in charge if the program has a Net-SNMP that we did not see arrive. */
void stub_check_for_unseen_library(void);

/* Whether LD_PRELOAD names the stub's file. If not, `dlmod` has opened it. */
bool stub_is_preloaded(void);

/* The file `name` in the folder where the stub really lies. False if there is none. */
bool stub_find_beside(const char *name, char path[PATH_MAX]);

/*
 * Tells why stock USM is in charge of `library`, on stderr and in the program's log. If the
 * library has yet to start, the log gets it then.
 */
__attribute__((format(printf, 3, 4))) void stub_stay_out(const loaded_file *library,
                                                         bool has_started, const char *format, ...);

#endif
