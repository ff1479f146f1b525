/* The stub's own file, and being in LD_PRELOAD. */
#include "stub.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char first_folder[PATH_MAX];

/* As the loader found it, and so perhaps relative. */
static const char *given_path(void)
{
    loaded_file self;
    return loaded_file_at(first_folder, &self) ? self.path : "";
}

static const char *last_part(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* The program may change folders before it opens Net-SNMP. */
__attribute__((constructor)) static void note_folder(void)
{
    int error = errno;
    if (given_path()[0] != '/' && !getcwd(first_folder, sizeof first_folder))
        first_folder[0] = '\0';
    errno = error;
}

bool stub_find_beside(const char *name, char path[PATH_MAX])
{
    char given[2 * PATH_MAX];
    snprintf(given, sizeof given, "%s%s%s", first_folder, *first_folder ? "/" : "", given_path());
    if (!realpath(given, path))
        return false;
    size_t at = (size_t)(last_part(path) - path);
    return (size_t)snprintf(path + at, PATH_MAX - at, "%s", name) < PATH_MAX - at &&
           access(path, F_OK) == 0;
}

bool stub_is_preloaded(void)
{
    const char *list = getenv("LD_PRELOAD");
    return list && strstr(list, last_part(given_path()));
}

/*
 * AddressSanitizer aborts a program in which any library comes before its own, lest that one
 * hide the functions that it replaces. The stub hides none of them.
 */
USMKIT_EXPORT const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
    return "verify_asan_link_order=0";
}
