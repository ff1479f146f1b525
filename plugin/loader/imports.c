#include "imports.h"

#include "loaded.h"
#include "netsnmp/host.h"

#include <sys/auxv.h>

/* The names of all that the executable imports or exports. */
static uk_span symbol_names(void)
{
    loaded_file file;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives the address as a number */
    if (!loaded_file_at((void *)getauxval(AT_PHDR), &file))
        return (uk_span){NULL, 0};
    return uk_span_of(loaded_table(&file, DT_STRTAB), loaded_number(&file, DT_STRSZ));
}

static bool mentions(uk_span names, const char *part)
{
    return names.len > 0 && memmem(names.data, names.len, part, strlen(part));
}

void host_examine_program(void)
{
    static const char *const table_calls[] = {
        "usm_add_",   "usm_create_", "usm_get_", "usm_parse_",     "usm_remove_",
        "enginetime", "etimelist",   "dlsym",    "netsnmp_config",
    };
    uk_span names = symbol_names();
    host.takes_client_options = mentions(names, "snmp_parse_args");
    host.leaves_tables_alone = mentions(names, "netsnmp_add_global_traphandler");
    for (size_t i = 0; host.leaves_tables_alone && i < UK_COUNT(table_calls); i++)
        host.leaves_tables_alone = !mentions(names, table_calls[i]);
}
