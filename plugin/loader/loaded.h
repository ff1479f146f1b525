/*
 * The files that the dynamic loader has mapped, read from their own tables. Unlike dlsym(),
 * this allocates nothing, runs no constructor, and sees what RTLD_LOCAL hides.
 */
#ifndef LOADED_H
#define LOADED_H

#include <link.h>
#include <stdbool.h>

/* It is good for as long as the file stays loaded. */
typedef struct {
    const char *path;
    ElfW(Addr) base;
    const ElfW(Phdr) * segments;
    size_t segment_count;
} loaded_file;

/* POSIX makes function and object pointers interchangeable; ISO C has no cast for it. */
typedef void loaded_function(void);
typedef union {
    void *object;
    loaded_function *function;
} loaded_pointer;

bool loaded_file_holds(const loaded_file *file, const void *address);
bool loaded_file_at(const void *address, loaded_file *file);

/* The first file that defines `name`, and does not define `but_not`, which may be NULL. */
bool loaded_file_defining(const char *name, const char *but_not, loaded_file *file);

/* NULL unless this very file defines it. */
loaded_pointer loaded_symbol(const loaded_file *file, const char *name);

/* Whether `name` is the file's DT_SONAME, or one of its DT_NEEDED, as `tag` says. */
bool loaded_file_lists(const loaded_file *file, int tag, const char *name);

/* The segment of that type, or NULL. */
const ElfW(Phdr) * loaded_segment(const loaded_file *file, ElfW(Word) type);

/* The table to which a dynamic entry points, or NULL; and the number that one holds, or 0. */
const void *loaded_table(const loaded_file *file, int tag);
size_t loaded_number(const loaded_file *file, int tag);

static inline void *loaded_address(const loaded_file *file, ElfW(Addr) offset)
{
    return (void *)(file->base + offset); /* NOLINT(performance-no-int-to-ptr): ELF has numbers */
}

#endif
