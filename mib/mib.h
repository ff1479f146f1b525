/* Serves USMKIT-MIB in a master agent. Elsewhere these do nothing. */
#ifndef MIB_H
#define MIB_H

void mib_start(void);
void mib_stop(void);

#endif
