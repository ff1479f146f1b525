#include "linkage.h"

#include "netsnmp/host.h"

#include <dlfcn.h>
#include <sys/mman.h>
#include <unistd.h>

static loaded_file library;

/* "5.9" of "5.9.3". */
static size_t series_len(const char *version)
{
    size_t major = strcspn(version, ".");
    return version[major] ? major + 1 + strspn(version + major + 1, "0123456789") : major;
}

bool host_library_fits(const void *mark)
{
    /* This looks where our own calls do. A library in the global scope comes before ours. */
    loaded_file bound;
    if (!loaded_file_at(mark, &bound) ||
        loaded_symbol(&bound, "find_sec_mod").object != dlsym(RTLD_DEFAULT, "find_sec_mod"))
        return false;
    library = bound;
    const char *running = netsnmp_get_version();
    size_t len = series_len(running);
    return len == series_len(USMKIT_NETSNMP_VERSION) &&
           strncmp(running, USMKIT_NETSNMP_VERSION, len) == 0;
}

loaded_function *host_other_copy(const char *name)
{
    const struct snmp_secmod_def *table = find_sec_mod(SNMP_SEC_MODEL_USM);
    if (!table || !table->pdu_free_state_ref)
        return NULL;
    /* This entry stays with whichever copy came first, even after it is unloaded. */
    loaded_pointer entry = {.function = (loaded_function *)table->pdu_free_state_ref};
    loaded_file holder;
    loaded_file own;
    if (!loaded_file_at(entry.object, &holder) || !loaded_file_at(&host, &own) ||
        holder.base == own.base)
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
        size_t symbol = _ElfW(ELF, __ELF_NATIVE_CLASS, R_SYM)(relocation->r_info);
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
    char *start = relro ? loaded_address(&library, relro->p_vaddr) : NULL;
    bool is_sealed =
        start && page + page_size > start && page + page_size <= start + relro->p_memsz;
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
    loaded_function *before = slot ? *slot : NULL;
    return before && fill(slot, function) ? before : NULL;
}
