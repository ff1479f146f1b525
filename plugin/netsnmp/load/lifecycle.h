/* Taking over security model 3, following the host's reloads, and letting go. */
#ifndef HOST_LIFECYCLE_H
#define HOST_LIFECYCLE_H

#include <stdbool.h>

/* Something that starts and stops with us: the MIB, which this layer does not know. */
typedef struct {
    void (*start)(void);
    void (*stop)(void);
} host_companion;

/* For LD_PRELOAD: starts us once the program initialises Net-SNMP, and for good. */
void host_await_init(const host_companion *companion);

/* For dlmod, after host_await_init(). */
void host_load(void);
void host_unload(void);

#endif
