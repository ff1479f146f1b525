/* Net-SNMP's hosts/NAME.conf, whose usmkit lines hold for the sessions to that one host. */
#ifndef CHK_HOSTS_H
#define CHK_HOSTS_H

#include "report.h"

/* NULL unless a file of that host has been read. */
chk_host *chk_find_host(const chk_report *report, const char *name);

/* The host whose file this is, or NULL if the path is no hosts/NAME.conf. */
chk_host *chk_host_of_path(chk_report *report, const char *path);

/* Appends the paths of the files in FOLDER/hosts that the program may come to read. */
void chk_list_host_files(chk_report *report, const char *folder, chk_list *paths);

/* Whether Net-SNMP looks for a file of this name at all. */
bool chk_host_is_looked_up(const chk_host *host);

bool chk_holds_for_a_host(const uk_policy_token *token);

#endif
