/* What Net-SNMP 5.9 and 5.10 export from read_config.c, but declare in no header. */
#ifndef HOST_EXPORTS_H
#define HOST_EXPORTS_H

#include "netsnmp/host.h"

/* Every type of file, in the order of reading. */
extern struct config_files *config_files;

/* Runs the --token=value options. */
void netsnmp_config_process_memories_when(int when, int clear);

#endif
