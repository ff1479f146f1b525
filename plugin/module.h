/* Everything that usmkit.so exports, but for the interposers. */
#ifndef USMKIT_MODULE_H
#define USMKIT_MODULE_H

#define USMKIT_EXPORT __attribute__((visibility("default")))

/* snmpd calls these for `dlmod usmkit`. */
USMKIT_EXPORT void init_usmkit(void);
USMKIT_EXPORT void deinit_usmkit(void);

/* Readies the module for the program's next init_snmp(). */
void usmkit_arm(void);

#endif
