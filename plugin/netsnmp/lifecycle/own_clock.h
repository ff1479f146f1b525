/* This engine's snmpEngineBoots under `usmkitOwnClock wall`. Call without the lock. */
#ifndef HOST_OWN_CLOCK_H
#define HOST_OWN_CLOCK_H

#include <stdbool.h>

/* Whether managers follow this program's clock. An AgentX subagent's master speaks for it. */
bool host_is_authoritative(void);

/* After each reading, since Net-SNMP then sets boots anew. A daemon's first may take a second. */
void host_own_clock_set(void);

/* As we let go. */
void host_own_clock_forget(void);

#endif
