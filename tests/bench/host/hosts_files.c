/* Preloaded, has libwrap read the files that HOSTS_ALLOW and HOSTS_DENY name, not those in /etc. */
#include <stdlib.h>

extern char *hosts_allow_table __attribute__((weak)), *hosts_deny_table __attribute__((weak));

__attribute__((constructor)) static void redirect(void)
{
    if (&hosts_allow_table && getenv("HOSTS_ALLOW") && getenv("HOSTS_DENY")) {
        hosts_allow_table = getenv("HOSTS_ALLOW");
        hosts_deny_table = getenv("HOSTS_DENY");
    }
}
