/*
 * The installed Net-SNMP judges its own lines, so its version and build options count. Only the
 * tokens that we need are registered, since init_snmp() would create folders.
 */
#ifndef CHK_LIBRARY_H
#define CHK_LIBRARY_H

#include "netsnmp/config/files.h"
#include "netsnmp/host.h"

void chk_library_start(const char *type);

/* Runs the line's handler if it is one for this pass. Returns the error that it gave, or NULL. */
const char *chk_library_run(const host_line *line, int when);

/*
 * Registers the tokens of access rules, and loads the MIBs in which they may name an OID. False
 * without Net-SNMP's agent library, which a machine with clients alone need not have.
 */
bool chk_library_knows_access(void);

/* The user of a createUser or usmUser line, added to the library's list; or NULL and `*error`. */
struct usmUser *chk_library_add_user(const host_line *line, uk_key_cache *keys, const char **error);
/* Drops its users and rules. */
void chk_library_forget(void);

/* Once the first pass is over. */
uk_span chk_library_engine(uint8_t buffer[UK_ENGINE_MAX]);

#endif
