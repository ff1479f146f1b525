/* Taking over security model 3, following the host's reloads, and letting go. */
#ifndef HOST_LIFECYCLE_H
#define HOST_LIFECYCLE_H

#include <stdbool.h>

/* Something that starts and stops with us: the MIB, which this layer does not know. */
typedef struct {
    void (*start)(void);
    void (*stop)(void);
} host_companion;

/* For LD_PRELOAD: starts us each time that the program starts Net-SNMP. */
void host_await_init(const host_companion *companion);

/* A file that links the library has been loaded, perhaps in place of one that was closed. */
void host_binding_loaded(void);

/* For dlmod, after host_await_init(). */
void host_load(void);
void host_unload(void);

#endif
