/* Serves USMKIT-MIB in snmpd. Elsewhere these do nothing. */
#ifndef MIB_H
#define MIB_H

void mib_start(void);
void mib_stop(void);

#endif
