/* Prints the hosts of a list as probe would take them, and sends nothing: list_hosts FILE [COLUMN]
 */
#include "command.h"
#include "credentials/flags.h"
#include "fleet/hosts/list.h"
#include "usm/init.h"

int main(int argc, char **argv)
{
    fl_hosts hosts = {.column = argc > 2 ? argv[2] : NULL};
    bool ok = argc > 1 && uk_init() && fl_hosts_read_file(&hosts, argv[1], cred_complain);
    for (size_t i = 0; ok && i < hosts.count; i++)
        puts(hosts.texts[i]);
    fl_hosts_clear(&hosts);
    return ok ? 0 : CLI_EXIT_USAGE;
}
