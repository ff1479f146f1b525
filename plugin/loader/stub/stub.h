/*
 * usmkit.so: what LD_PRELOAD and `dlmod` name. Every child of a daemon inherits it, so it needs
 * libc alone, and brings in the module only where the program has loaded Net-SNMP.
 */
#ifndef STUB_H
#define STUB_H

#include "loader/loaded.h"
#include "loader/module.h"

/* The module's entry point of that name, or NULL until it is attached. */
loaded_function *stub_module_function(const char *name);

/* Says that stock is in charge if the program has a Net-SNMP that we did not see arrive. */
void stub_check_for_unseen_library(void);

/* Where the stub is named in the environment's LD_PRELOAD, or NULL. */
char *stub_preload_entry(char *const *environment, size_t *len);

/* The stub's file, as the loader found it. */
const char *stub_path(void);

/*
 * Tells why stock USM is in charge of `library`, on stderr and in the program's log. If the
 * library has yet to start, the log gets it then.
 */
__attribute__((format(printf, 3, 4))) void stub_stay_out(const loaded_file *library,
                                                         bool has_started, const char *format, ...);

/* Writes a warning to that library's log. */
void stub_log(const loaded_file *library, const char *line);

#endif
