/* Taking over security model 3, following the host's reloads, and letting go. */
#ifndef HOST_LIFECYCLE_H
#define HOST_LIFECYCLE_H

#include "netsnmp/host.h"

/* Something that starts and stops with us: the MIB, which this layer does not know. */
typedef struct {
    void (*start)(void);
    void (*stop)(void);
} host_companion;

/* Comes before either way of starting. */
void host_set_companion(const host_companion *companion);

/* For LD_PRELOAD, once the host has registered model 3. No `dlmod` line then unloads us. */
void host_start_for_good(void);

/* For dlmod. */
void host_load(void);
void host_unload(void);

/* Registers a callback, once however often it is asked. */
bool host_listen_for(int major, int minor, SNMPCallback *callback);

#endif
