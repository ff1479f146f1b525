/* For LD_PRELOAD: being there each time that the program starts Net-SNMP. */
#ifndef HOST_LIBRARY_START_H
#define HOST_LIBRARY_START_H

/* Does nothing if the library has started already, as under dlmod. */
void host_await_every_start(void);

/* A file that links the library has been loaded, perhaps in place of one that was closed. */
void host_binding_loaded(void);

#endif
