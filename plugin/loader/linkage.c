#include "linkage.h"

#include "netsnmp/host.h"

#include <ctype.h>
#include <sys/mman.h>
#include <unistd.h>

#if UINTPTR_MAX > UINT32_MAX
#define R_SYM ELF64_R_SYM
#else
#define R_SYM ELF32_R_SYM
#endif

static loaded_file library;

bool host_library_fits(const void *mark)
{
    static const char series[] = USMKIT_NETSNMP_SERIES;
    if (!loaded_file_at(mark, &library) ||
        !loaded_file_lists(&library, DT_SONAME, USMKIT_NETSNMP_SONAME))
        return false;
    const char *running = netsnmp_get_version();
    return strncmp(running, series, strlen(series)) == 0 &&
           !isdigit((unsigned char)running[strlen(series)]);
}

loaded_function *host_other_copy(const char *name)
{
    const struct snmp_secmod_def *table = find_sec_mod(SNMP_SEC_MODEL_USM);
    if (!table)
        return NULL;
    /* This entry stays with whichever copy came first, even after it is unloaded. */
    loaded_pointer entry = {.function = (loaded_function *)table->pdu_free_state_ref};
    loaded_file holder;
    if (!loaded_file_at(entry.object, &holder) || loaded_file_holds(&holder, &host))
        return NULL;
    return loaded_symbol(&holder, name).function;
}

/* The slot through which the library calls `name`, if one table of relocations has it. */
static loaded_function **slot_in(int table_tag, int size_tag, bool has_addends, const char *name)
{
    const ElfW(Sym) *symbols = loaded_table(&library, DT_SYMTAB);
    const char *strings = loaded_table(&library, DT_STRTAB);
    const char *table = loaded_table(&library, table_tag);
    size_t size = loaded_number(&library, size_tag);
    for (size_t at = 0; at < size; at += has_addends ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel))) {
        const ElfW(Rel) *relocation = (const void *)(table + at);
        size_t symbol = R_SYM(relocation->r_info);
        if (strcmp(strings + symbols[symbol].st_name, name) == 0)
            return loaded_address(&library, relocation->r_offset);
    }
    return NULL;
}

/* A library built with -fno-plt has it among the other relocations. */
static loaded_function **slot_of(const char *name)
{
    loaded_function **slot =
        slot_in(DT_JMPREL, DT_PLTRELSZ, loaded_number(&library, DT_PLTREL) == DT_RELA, name);
    if (!slot)
        slot = slot_in(DT_RELA, DT_RELASZ, true, name);
    return slot ? slot : slot_in(DT_REL, DT_RELSZ, false, name);
}

/* The loader has made the whole pages of PT_GNU_RELRO read-only, and so they are afterwards. */
static bool fill(loaded_function **slot, loaded_function *function)
{
    size_t page_size = (size_t)sysconf(_SC_PAGESIZE);
    char *page = (char *)slot - (uintptr_t)slot % page_size;
    const ElfW(Phdr) *relro = loaded_segment(&library, PT_GNU_RELRO);
    uintptr_t last_octet = (uintptr_t)page + page_size - 1;
    bool is_sealed = relro && last_octet - library.base - relro->p_vaddr < relro->p_memsz;
    if (is_sealed && mprotect(page, page_size, PROT_READ | PROT_WRITE) != 0)
        return false;
    *slot = function;
    if (is_sealed)
        mprotect(page, page_size, PROT_READ);
    return true;
}

loaded_function *host_rebind(const char *name, loaded_function *function)
{
    loaded_function **slot = slot_of(name);
    if (!slot)
        return NULL;
    loaded_function *before = *slot;
    return fill(slot, function) ? before : NULL;
}
