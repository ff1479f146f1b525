/* Watches the refusal count, and sends usmkitRefusalBurst. */
#ifndef MIB_BURST_H
#define MIB_BURST_H

void mib_burst_start(void);
void mib_burst_stop(void);

#endif
