/*
 * The usmkit lines of hosts/NAME.conf. Net-SNMP reads that file as it opens a session to NAME, and
 * hands us its lines as if they were for the whole program. Call without the lock.
 */
#ifndef HOST_PEER_FILES_H
#define HOST_PEER_FILES_H

#include "files.h"
#include "netsnmp/host.h"

/* Adds the lines for a peer, named as its session names it, to empty settings. False if none. */
bool host_peer_files_read(const char *peer, host_settings *own);

/* Whether a line that Net-SNMP has handed us stands in such a file. */
bool host_peer_files_hold(const host_line *line);

#endif
