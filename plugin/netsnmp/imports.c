#include "imports.h"

#include "usm/base/span.h"

#include <link.h>
#include <pthread.h>

static struct {
    bool takes_client_options;
    bool leaves_tables_alone;
} program;

/* The names of all that a loaded file imports or exports. */
static uk_span symbol_names(const struct dl_phdr_info *file)
{
    ElfW(Addr) dynamic = 0;
    for (size_t i = 0; i < file->dlpi_phnum; i++)
        if (file->dlpi_phdr[i].p_type == PT_DYNAMIC)
            dynamic = file->dlpi_addr + file->dlpi_phdr[i].p_vaddr;

    ElfW(Addr) names = 0;
    size_t size = 0;
    /* NOLINTBEGIN(performance-no-int-to-ptr): the loader gives addresses as integers */
    for (const ElfW(Dyn) *entry = (void *)dynamic; entry && entry->d_tag != DT_NULL; entry++) {
        if (entry->d_tag == DT_STRTAB)
            names = entry->d_un.d_ptr;
        else if (entry->d_tag == DT_STRSZ)
            size = entry->d_un.d_val;
    }
    /* Some loaders have relocated that address, and some have not. */
    return uk_span_of((void *)(names < file->dlpi_addr ? names + file->dlpi_addr : names), size);
    /* NOLINTEND(performance-no-int-to-ptr) */
}

static bool mentions(uk_span names, const char *part)
{
    return names.len > 0 && memmem(names.data, names.len, part, strlen(part));
}

static int examine(struct dl_phdr_info *file, size_t size, void *unused)
{
    static const char *const table_calls[] = {
        "usm_add_",   "usm_create_", "usm_get_", "usm_parse_",     "usm_remove_",
        "enginetime", "etimelist",   "dlsym",    "netsnmp_config",
    };
    (void)size;
    (void)unused;
    uk_span names = symbol_names(file);
    program.takes_client_options = mentions(names, "snmp_parse_args");
    program.leaves_tables_alone = mentions(names, "netsnmp_add_global_traphandler");
    for (size_t i = 0; program.leaves_tables_alone && i < UK_COUNT(table_calls); i++)
        program.leaves_tables_alone = !mentions(names, table_calls[i]);
    return 1; /* the executable comes first */
}

static void examine_executable(void)
{
    dl_iterate_phdr(examine, NULL);
}

static pthread_once_t once = PTHREAD_ONCE_INIT;

bool host_takes_client_options(void)
{
    pthread_once(&once, examine_executable);
    return program.takes_client_options;
}

bool host_leaves_tables_alone(void)
{
    pthread_once(&once, examine_executable);
    return program.leaves_tables_alone;
}
