/* Net-SNMP's hosts/NAME.conf, whose usmkit lines hold for the sessions to that one host. */
#ifndef CHK_HOSTS_H
#define CHK_HOSTS_H

#include "report.h"

/* NULL unless a file of that host has been read. */
chk_peer *chk_find_peer(const chk_report *report, const char *name);

/* The host whose file this is, or NULL if the path is no hosts/NAME.conf. */
chk_peer *chk_peer_of_path(chk_report *report, const char *path);

/* Appends the paths of the files in FOLDER/hosts that the program may come to read. */
void chk_list_peer_files(chk_report *report, const char *folder, chk_list *paths);

/* Whether Net-SNMP looks for a file of this name at all. */
bool chk_peer_is_looked_up(const chk_peer *peer);

#endif
