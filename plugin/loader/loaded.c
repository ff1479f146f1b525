#include "loaded.h"

#include <string.h>

enum { WORD_BITS = 8 * sizeof(ElfW(Addr)) };

#ifndef __GLIBC__
typedef uint32_t Elf_Symndx; /* glibc names it, as two of its CPUs have a wider one */
#endif

const ElfW(Phdr) * loaded_segment(const loaded_file *file, ElfW(Word) type)
{
    for (size_t i = 0; i < file->segment_count; i++)
        if (file->segments[i].p_type == type)
            return &file->segments[i];
    return NULL;
}

static const ElfW(Dyn) * dynamic_entries(const loaded_file *file)
{
    static const ElfW(Dyn) none = {.d_tag = DT_NULL};
    const ElfW(Phdr) *segment = loaded_segment(file, PT_DYNAMIC);
    return segment ? loaded_address(file, segment->p_vaddr) : &none;
}

size_t loaded_number(const loaded_file *file, int tag)
{
    for (const ElfW(Dyn) *entry = dynamic_entries(file); entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

static bool holds(const loaded_file *file, ElfW(Addr) address)
{
    for (size_t i = 0; i < file->segment_count; i++) {
        const ElfW(Phdr) *segment = &file->segments[i];
        if (segment->p_type == PT_LOAD &&
            address - file->base - segment->p_vaddr < segment->p_memsz)
            return true;
    }
    return false;
}

bool loaded_file_holds(const loaded_file *file, const void *address)
{
    return holds(file, (ElfW(Addr))address);
}

/* The loader turns these offsets into addresses, but only where it can write them. */
const void *loaded_table(const loaded_file *file, int tag)
{
    ElfW(Addr) place = loaded_number(file, tag);
    return place ? loaded_address(file, holds(file, place) ? place - file->base : place) : NULL;
}

bool loaded_file_lists(const loaded_file *file, int tag, const char *name)
{
    const char *strings = loaded_table(file, DT_STRTAB);
    for (const ElfW(Dyn) *entry = dynamic_entries(file); entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag && strcmp(strings + entry->d_un.d_val, name) == 0)
            return true;
    return false;
}

typedef struct {
    size_t first;
    size_t end;
} symbol_range;

/* The symbols that share the name's bucket in DT_GNU_HASH; failing that table, all of them. */
static symbol_range candidates(const loaded_file *file, const char *name)
{
    const struct {
        uint32_t bucket_count, first_symbol, filter_words, filter_shift;
        ElfW(Addr) filter[];
    } *table = loaded_table(file, DT_GNU_HASH);
    if (!table || table->bucket_count == 0) {
        const Elf_Symndx *old_table = loaded_table(file, DT_HASH);
        return (symbol_range){0, old_table ? old_table[1] : 0};
    }

    uint32_t hash = 5381;
    for (const char *c = name; *c; c++)
        hash = hash * 33 + (unsigned char)*c;
    /* The filter spares most programs the pages of the other tables. */
    ElfW(Addr) word = table->filter[hash / WORD_BITS & (table->filter_words - 1)];
    if (!(word >> hash % WORD_BITS & 1))
        return (symbol_range){0, 0};

    const uint32_t *buckets = (const uint32_t *)(table->filter + table->filter_words);
    const uint32_t *chains = buckets + table->bucket_count;
    size_t first = buckets[hash % table->bucket_count];
    size_t last = first;
    while (first && !(chains[last - table->first_symbol] & 1))
        last++;
    return (symbol_range){first, first ? last + 1 : 0};
}

loaded_pointer loaded_symbol(const loaded_file *file, const char *name)
{
    const ElfW(Sym) *symbols = loaded_table(file, DT_SYMTAB);
    const char *strings = loaded_table(file, DT_STRTAB);
    for (symbol_range range = candidates(file, name); range.first < range.end; range.first++) {
        const ElfW(Sym) *symbol = &symbols[range.first];
        if (symbol->st_shndx != SHN_UNDEF && strcmp(strings + symbol->st_name, name) == 0)
            return (loaded_pointer){loaded_address(file, symbol->st_value)};
    }
    return (loaded_pointer){NULL};
}

typedef struct {
    const void *address;
    const char *name;
    const char *but_not;
    loaded_file *file;
} search;

static int matches(struct dl_phdr_info *info, size_t size, void *context)
{
    const search *wanted = context;
    (void)size;
    *wanted->file =
        (loaded_file){info->dlpi_name, info->dlpi_addr, info->dlpi_phdr, info->dlpi_phnum};
    if (!wanted->name)
        return loaded_file_holds(wanted->file, wanted->address);
    return loaded_symbol(wanted->file, wanted->name).object &&
           !(wanted->but_not && loaded_symbol(wanted->file, wanted->but_not).object);
}

bool loaded_file_at(const void *address, loaded_file *file)
{
    return dl_iterate_phdr(matches, &(search){.address = address, .file = file});
}

bool loaded_file_defining(const char *name, const char *but_not, loaded_file *file)
{
    return dl_iterate_phdr(matches, &(search){.name = name, .but_not = but_not, .file = file});
}
