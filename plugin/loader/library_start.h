/* For LD_PRELOAD: being there each time that the program starts Net-SNMP. */
#ifndef HOST_LIBRARY_START_H
#define HOST_LIBRARY_START_H

/* Does nothing if the library has started already, as under dlmod. */
void host_await_every_start(void);

/* The binding that brought the library in was closed, and has been loaded again. */
void host_binding_reopened(void);

#endif
