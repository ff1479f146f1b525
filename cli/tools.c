/* Starts the subcommands that need more than libc. They live in a program of their own. */
#include "command.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

int cli_exec_tools(int argc, char **argv)
{
    char path[PATH_MAX];
    (void)argc;
    if (cli_locate("usmkit-tools", USMKIT_INSTALLED_TOOLS, path)) {
        execv(path, argv - 1); /* with our own name before the subcommand's, as it came */
        cli_error("cannot run %s: %s", path, strerror(errno));
    }
    return CLI_EXIT_USAGE;
}
