/* Seeing Net-SNMP arrive, and attaching the module to it. */
#include "stub.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static loaded_file module;
static atomic_bool is_attached;
static atomic_bool has_seen_library;

loaded_function *stub_module_function(const char *name)
{
    return is_attached ? loaded_symbol(&module, name).function : NULL;
}

/* The program may have changed folders since, but the loader has noted the stub's in full. */
static bool find_module_beside_stub(char path[PATH_MAX])
{
    char given[2 * PATH_MAX];
    Dl_info info;
    void *self;
    if (!dladdr1(&module, &info, &self, RTLD_DL_LINKMAP) || dlinfo(self, RTLD_DI_ORIGIN, path) != 0)
        return false;
    snprintf(given, sizeof given, "%s/%s", path, basename(info.dli_fname));
    if (!realpath(given, path))
        return false;
    char *name = basename(path);
    size_t room = (size_t)(path + PATH_MAX - name);
    return (size_t)snprintf(name, room, "%s", USMKIT_MODULE_NAME) < room && access(path, F_OK) == 0;
}

/* A stub that was copied elsewhere by itself uses the build tree's module, or the installed one. */
static void *open_module(void)
{
    char path[PATH_MAX];
    loaded_file present;
    if (loaded_file_defining("usmkit_serves", NULL, &present))
        return dlopen(present.path, RTLD_NOW);
    if (find_module_beside_stub(path))
        return dlopen(path, RTLD_NOW);
    void *by_runpath = dlopen(USMKIT_MODULE_NAME, RTLD_NOW);
    return by_runpath ? by_runpath : dlopen(USMKIT_MODULE_DIR "/" USMKIT_MODULE_NAME, RTLD_NOW);
}

static void refuse_other_library(const loaded_file *library, bool has_started)
{
    loaded_function *version = loaded_symbol(library, "netsnmp_get_version").function;
    stub_stay_out(library, has_started,
                  "built for the library of Net-SNMP %s, but this program uses another (%s, in "
                  "%s); rebuild usmkit against it",
                  USMKIT_NETSNMP_VERSION, version ? ((const char *(*)(void))version)() : "unknown",
                  *library->path ? library->path : "the program itself");
}

static void attach(const loaded_file *library, bool has_started)
{
    has_seen_library = true;
    if (!loaded_file_lists(library, DT_SONAME, USMKIT_NETSNMP_SONAME)) {
        refuse_other_library(library, has_started);
        return;
    }
    void *handle = open_module();
    loaded_pointer entry = {handle ? dlsym(handle, "usmkit_serves") : NULL};
    if (!entry.object) {
        stub_stay_out(library, has_started, "%s", dlerror());
        return;
    }
    if (!((bool (*)(const void *))entry.function)(
            loaded_symbol(library, USMKIT_LIBRARY_MARK).object))
        refuse_other_library(library, has_started);
    else if (!is_attached)
        is_attached = loaded_file_at(entry.object, &module);
}

/*
 * The C runtime's start-up code in each shared object calls this function if the process has
 * one, as a hook for gprof. So we hear of each file when it is ready and has yet to run, whether
 * the program links it or opens it, by any flags. A wrapper for dlopen() would miss the calls of
 * RTLD_DEEPBIND code, and would change whose RUNPATH and $ORIGIN count.
 */
USMKIT_EXPORT void __gmon_start__(void);
void __gmon_start__(void)
{
    int error = errno;
    loaded_file file;
    if (!loaded_file_at(__builtin_return_address(0), &file))
        return;
    if (loaded_symbol(&file, USMKIT_LIBRARY_MARK).object)
        attach(&file, false);
    else if (is_attached && loaded_file_lists(&file, DT_NEEDED, USMKIT_NETSNMP_SONAME))
        stub_module_function("usmkit_binding_loaded")();
    errno = error;
}

/* A program built for gprof keeps that hook to itself, and some CPUs' start-up code lacks it. */
__attribute__((constructor)) static void look_at_linked_libraries(void)
{
    int error = errno;
    loaded_file library;
    if (!has_seen_library && loaded_file_defining(USMKIT_LIBRARY_MARK, NULL, &library) &&
        stub_preload_entry(environ, &(size_t){0}))
        attach(&library, false);
    errno = error;
}

void stub_check_for_unseen_library(void)
{
    loaded_file library;
    if (!has_seen_library && loaded_file_defining(USMKIT_LIBRARY_MARK, NULL, &library) &&
        !atomic_exchange(&has_seen_library, true))
        stub_stay_out(&library, true,
                      "this program opened Net-SNMP unseen; add %s to LD_PRELOAD as well",
                      library.path);
}

void init_usmkit(void)
{
    loaded_file library;
    if (!is_attached && loaded_file_defining(USMKIT_LIBRARY_MARK, NULL, &library))
        attach(&library, true);
    if (is_attached)
        stub_module_function("init_usmkit")();
}

void deinit_usmkit(void)
{
    if (is_attached)
        stub_module_function("deinit_usmkit")();
}
