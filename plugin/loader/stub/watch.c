/* Seeing Net-SNMP arrive, and attaching the module to it. */
#include "stub.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

static loaded_file module;
static atomic_bool is_attached;
static atomic_bool has_seen_library;

loaded_function *stub_module_function(const char *name)
{
    return is_attached ? loaded_symbol(&module, name).function : NULL;
}

/* A stub that was copied elsewhere by itself uses the build tree's module, or the installed one. */
static void *open_module(void)
{
    char path[PATH_MAX];
    loaded_file present;
    if (loaded_file_defining("usmkit_serves", NULL, &present))
        return dlopen(present.path, RTLD_NOW);
    if (stub_find_beside(USMKIT_MODULE_NAME, path))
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
 * The first file that links the library is the one that brought it in. If that is loaded a second
 * time, it was closed in between, and without us the library would have gone with it.
 */
static void note_binding(const char *path)
{
    static bool has_first;
    static char first[PATH_MAX];
    if (!has_first)
        snprintf(first, sizeof first, "%s", path);
    else if (strcmp(first, path) == 0)
        stub_module_function("usmkit_binding_loaded")();
    has_first = true;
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
        note_binding(file.path);
    errno = error;
}

/* musl and some CPUs' start-up code lack that hook, and a program built for gprof keeps it. */
__attribute__((constructor)) static void look_at_linked_libraries(void)
{
    int error = errno;
    loaded_file library;
    if (!has_seen_library && loaded_file_defining(USMKIT_LIBRARY_MARK, NULL, &library) &&
        stub_is_preloaded())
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
