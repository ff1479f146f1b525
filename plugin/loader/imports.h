/* What the program's own executable calls in the host's libraries. Its name proves nothing. */
#ifndef HOST_IMPORTS_H
#define HOST_IMPORTS_H

/* Sets `host.takes_client_options` and `host.leaves_tables_alone`. */
void host_examine_program(void);

#endif
