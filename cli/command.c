#include "command.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void cli_error(const char *format, ...)
{
    char message[2 * PATH_MAX];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);

    fputs("usmkit: ", stderr);
    for (const unsigned char *c = (unsigned char *)message; *c; c++) {
        bool is_c1 = c[0] == 0xc2 && c[1] >= 0x80 && c[1] <= 0x9f; /* in UTF-8 */
        if (is_c1)
            fprintf(stderr, "\\x%02x", *c++);
        if (is_c1 || *c < ' ' || *c == 0x7f)
            fprintf(stderr, "\\x%02x", *c);
        else
            fputc(*c, stderr);
    }
    fputc('\n', stderr);
}

static bool join(char path[PATH_MAX], const char *folder, const char *name)
{
    errno = ENAMETOOLONG;
    return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX;
}

bool cli_locate(const char *in_build_tree, const char *when_installed, char path[PATH_MAX])
{
    char folder[PATH_MAX];
    char guess[PATH_MAX];
    if (!realpath("/proc/self/exe", folder)) {
        cli_error("cannot find where this command is: /proc/self/exe: %s", strerror(errno));
        return false;
    }
    *strrchr(folder, '/') = '\0';

    bool in_build = join(guess, folder, "../meson-info") && access(guess, F_OK) == 0;
    if (join(guess, folder, in_build ? in_build_tree : when_installed) && realpath(guess, path))
        return true;
    cli_error("cannot load %s: %s", guess, strerror(errno));
    return false;
}
