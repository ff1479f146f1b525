#include "linkage.h"

#include "netsnmp/host.h"

#include <dlfcn.h>
#include <link.h>

/* POSIX makes function and object pointers interchangeable; ISO C has no cast for it. */
typedef union {
    void *object;
    host_entry_point *function;
} pointer;

/* Looks in the loaded file that holds `address`, then in that file's dependencies. */
static void *symbol_near(const void *address, const char *name)
{
    Dl_info info;
    void *file = dladdr(address, &info) ? dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    if (!file)
        return NULL;
    void *symbol = dlsym(file, name);
    dlclose(file);
    return symbol;
}

/* "5.9" of "5.9.3". */
static size_t series_len(const char *version)
{
    size_t major = strcspn(version, ".");
    return version[major] ? major + 1 + strspn(version + major + 1, "0123456789") : major;
}

bool host_abi_matches(void)
{
    static enum { UNCHECKED, SAME, OTHER } abi;
    if (abi != UNCHECKED)
        return abi == SAME;

    const char *running = netsnmp_get_version();
    size_t len = series_len(running);
    bool same_series = len == series_len(USMKIT_NETSNMP_VERSION) &&
                       strncmp(running, USMKIT_NETSNMP_VERSION, len) == 0;
    /* Under another soname the program's library is loaded beside ours, and its symbols win. */
    bool same_file = dlsym(RTLD_DEFAULT, "find_sec_mod") == symbol_near(&host, "find_sec_mod");
    abi = same_series && same_file ? SAME : OTHER;
    if (abi == OTHER)
        fprintf(stderr,
                "usmkit: not loaded: built for the library of Net-SNMP %s, but this program uses "
                "another (%s); rebuild usmkit against it. Stock USM stays in use.\n",
                USMKIT_NETSNMP_VERSION, running);
    return abi == SAME;
}

static int count_library(struct dl_phdr_info *file, size_t size, void *count)
{
    (void)size;
    *(int *)count += strstr(file->dlpi_name, "/libnetsnmp.so") != NULL;
    return 0;
}

void host_warn_of_displaced_library(void)
{
    int count = 0;
    dl_iterate_phdr(count_library, &count);
    if (count > 1 && host_abi_matches())
        fprintf(stderr,
                "usmkit: built for the library of Net-SNMP %s, which now stands in for another "
                "that this program has loaded. It may crash; rebuild usmkit against that one.\n",
                USMKIT_NETSNMP_VERSION);
}

host_entry_point *host_other_copy(const char *name)
{
    const struct snmp_secmod_def *table = find_sec_mod(SNMP_SEC_MODEL_USM);
    if (!table || !table->pdu_free_state_ref)
        return NULL;
    /* This entry stays with whichever copy came first, even after it is unloaded. */
    pointer holder = {.function = (host_entry_point *)table->pdu_free_state_ref};
    pointer theirs = {.object = symbol_near(holder.object, name)};
    return theirs.object == symbol_near(&host, name) ? NULL : theirs.function;
}

host_entry_point *host_next_symbol(const char *name)
{
    return (pointer){.object = dlsym(RTLD_NEXT, name)}.function;
}
