/*
 * What usmkit-usm.so exports, for the stub. After an upgrade, a running program's stub may
 * meet a newer module, so these stay as they are.
 */
#ifndef USMKIT_MODULE_H
#define USMKIT_MODULE_H

#include <stdbool.h>
#include <stddef.h>

#define USMKIT_EXPORT __attribute__((visibility("default")))

/* Only Net-SNMP's library defines this, whatever its file is called. */
#define USMKIT_LIBRARY_MARK "register_sec_mod"

/*
 * Whether the module, as it was loaded, attached itself to the library in which that symbol is
 * `mark`. If that library had yet to start, it gets the module at every start.
 */
USMKIT_EXPORT bool usmkit_serves(const void *mark);

/* The binding that brought the library in was closed, and has been loaded again. */
USMKIT_EXPORT void usmkit_binding_loaded(void);

/* generate_Ku(), faster. False leaves the work, and the error messages, to the host. */
USMKIT_EXPORT bool usmkit_generate_ku(const void *hash_oid, unsigned oid_len,
                                      const unsigned char *passphrase, size_t len,
                                      unsigned char *key, size_t *key_len);

/* snmpd calls these for `dlmod usmkit`. The stub exports them too, and passes them on. */
USMKIT_EXPORT void init_usmkit(void);
USMKIT_EXPORT void deinit_usmkit(void);

#endif
