/* Being in LD_PRELOAD. */
#include "stub.h"

#include <string.h>

const char *stub_path(void)
{
    static const char *_Atomic path;
    loaded_file self;
    if (!path)
        path = loaded_file_at((const void *)&path, &self) ? self.path : "";
    return path;
}

static bool spells(const char *word, size_t len, const char *name)
{
    return len > 0 && strncmp(word, name, len) == 0 && name[len] == '\0';
}

char *stub_preload_entry(char *const *environment, size_t *len)
{
    static const char prefix[] = "LD_PRELOAD=";
    for (; environment && *environment; environment++) {
        if (strncmp(*environment, prefix, sizeof prefix - 1) != 0)
            continue;
        for (char *word = *environment + sizeof prefix - 1; *word; word += *len ? *len : 1) {
            *len = strcspn(word, ": ");
            if (spells(word, *len, stub_path()) || spells(word, *len, basename(stub_path())))
                return word;
        }
    }
    return NULL;
}

/*
 * AddressSanitizer aborts a program in which any library comes before its own, lest that one
 * hide the functions that it replaces. The stub passes on every such call that it takes.
 */
USMKIT_EXPORT const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
    return "verify_asan_link_order=0";
}
