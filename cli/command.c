#include "command.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void cli_put_escaped(const char *text, FILE *out)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        bool is_c1 = c[0] == 0xc2 && c[1] >= 0x80 && c[1] <= 0x9f; /* in UTF-8 */
        if (is_c1)
            fprintf(out, "\\x%02x", *c++);
        if (is_c1 || *c < ' ' || *c == 0x7f)
            fprintf(out, "\\x%02x", *c);
        else
            fputc(*c, out);
    }
}

void cli_error(const char *format, ...)
{
    char message[2 * PATH_MAX];
    va_list args;
    va_start(args, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.*): it misses va_start in all but its first file */
    vsnprintf(message, sizeof message, format, args);
    va_end(args);

    fputs("usmkit: ", stderr);
    cli_put_escaped(message, stderr);
    fputc('\n', stderr);
}

void cli_bad_option(const char *command, int result, char **argv)
{
    const char *word = argv[optind - 1];
    if (result == ':' && optopt > UCHAR_MAX)
        cli_error("%s needs a value; see 'usmkit %s --help'", word, command);
    else if (result == ':')
        cli_error("-%c needs a value; see 'usmkit %s --help'", optopt, command);
    else if (optopt == 0 || optopt > UCHAR_MAX)
        cli_error("bad option %.*s; see 'usmkit %s --help'", (int)strcspn(word, "="), word,
                  command);
    else
        cli_error("unknown option -%c; see 'usmkit %s --help'", optopt, command);
}

int cli_finish_output(void)
{
    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return 0;
    cli_error("cannot write the output%s%s", errno ? ": " : "", errno ? strerror(errno) : "");
    return CLI_EXIT_USAGE;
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
