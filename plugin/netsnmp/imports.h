/* What the program's own executable calls in the host's libraries. Its name proves nothing. */
#ifndef HOST_IMPORTS_H
#define HOST_IMPORTS_H

#include <stdbool.h>

/* It takes the options of snmpget and its kin. */
bool host_takes_client_options(void);

/*
 * It leaves its traps to snmptrapd's library, and calls nothing that reads or changes
 * the host's users or clocks. So it changes them only in ways that we see.
 */
bool host_leaves_tables_alone(void);

#endif
