/* Linked into a copy of the module, lets it be preloaded or named by `dlmod` by itself. */
#include "module.h"

#include <dlfcn.h>

__attribute__((constructor)) static void attach(void)
{
    usmkit_attach(dlsym(RTLD_DEFAULT, USMKIT_LIBRARY_MARK));
}
