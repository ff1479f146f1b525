#include "module.h"

#include "mib.h"
#include "netsnmp/load/lifecycle.h"
#include "netsnmp/load/linkage.h"

__attribute__((constructor)) void usmkit_arm(void)
{
    static const host_companion mib = {mib_start, mib_stop};
    if (host_abi_matches())
        host_await_init(&mib);
}

/* A process has room for one copy, so a second one passes its calls to the first. */
static void enter(const char *name, host_entry_point *own)
{
    if (!host_abi_matches())
        return;
    host_entry_point *other = host_other_copy(name);
    (other ? other : own)();
}

void init_usmkit(void)
{
    enter("init_usmkit", host_load);
}

void deinit_usmkit(void)
{
    enter("deinit_usmkit", host_unload);
}
