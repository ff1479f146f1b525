/* Checks on what else the process has loaded. */
#ifndef HOST_LINKAGE_H
#define HOST_LINKAGE_H

#include <stdbool.h>

/*
 * Whether the program uses the Net-SNMP library that we were built against. With
 * another, structures differ and nothing else here may be called. Says so on
 * stderr, once.
 */
bool host_abi_matches(void);

/*
 * An interpreter loads its binding, and that binding's Net-SNMP, after us. If that
 * is another library than ours, its calls reach ours, which nothing can now undo.
 */
void host_warn_of_displaced_library(void);

/* If a copy of this module from another file already holds model 3, its entry point `name`. */
typedef void host_entry_point(void);
host_entry_point *host_other_copy(const char *name);

/* The definition of `name` that follows ours in the lookup order. */
host_entry_point *host_next_symbol(const char *name);

#endif
