/* usmkit run: execs a program with the module preloaded. */
#include "command.h"

#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

static const char usage[] =
    "Usage: usmkit run PROGRAM [ARG...]\n\n"
    "Runs PROGRAM with usmkit in place of Net-SNMP's own USM, by adding the module to\n"
    "LD_PRELOAD. The exit status is the program's, or 126 if the module cannot be\n"
    "loaded or the program run, or 127 if the program is not found.\n\n"
    "Example: usmkit run snmpget -v3 -u ops -l authPriv localhost sysUpTime.0\n";

/* The loader maps a file without checking its length. */
static void on_cut_file(int signal_number)
{
    static const char message[] = "usmkit: cannot load the module: its file is cut short\n";
    (void)signal_number;
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(CLI_EXIT_CANNOT_RUN);
}

/* The dynamic loader would skip a bad preload with a mere warning, and leave stock in charge. */
static bool can_load(const char *module)
{
    void (*previous)(int) = signal(SIGBUS, on_cut_file);
    void *handle = dlopen(module, RTLD_NOW);
    signal(SIGBUS, previous);
    if (handle && dlsym(handle, "init_usmkit"))
        return true;
    cli_error("cannot load the module: %s", dlerror());
    return false;
}

/* Where execvp() will find the program. */
static bool find_program(const char *name, char path[PATH_MAX])
{
    if (strchr(name, '/'))
        return snprintf(path, PATH_MAX, "%s", name) < PATH_MAX;
    for (const char *folders = getenv("PATH"); folders;) {
        int len = (int)strcspn(folders, ":");
        if (snprintf(path, PATH_MAX, "%.*s%s%s", len, folders, len ? "/" : "", name) < PATH_MAX &&
            access(path, X_OK) == 0)
            return true;
        folders = folders[len] ? folders + len + 1 : NULL;
    }
    return false;
}

/* For a program that gains privileges as it starts, the loader ignores LD_PRELOAD in silence. */
static bool takes_preload(const char *name)
{
    char path[PATH_MAX];
    struct stat file;
    if (!find_program(name, path) || stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return true; /* execvp() will have the better message */
    if ((file.st_mode & S_ISUID && file.st_uid != getuid()) ||
        (file.st_mode & S_ISGID && file.st_gid != getgid()) ||
        (getuid() != 0 && getxattr(path, "security.capability", NULL, 0) > 0)) {
        cli_error("cannot load the module into %s: it is set-user-ID, set-group-ID or has file "
                  "capabilities; gain the privileges first, then use 'usmkit run'",
                  path);
        return false;
    }
    return true;
}

static bool append_to(const char *variable, const char *value)
{
    const char *old = getenv(variable);
    char *joined = NULL;
    bool ok = asprintf(&joined, "%s%s%s", old ? old : "", old && *old ? ":" : "", value) >= 0 &&
              setenv(variable, joined, 1) == 0;
    if (ok)
        free(joined);
    else
        cli_error("cannot set %s: %s", variable, strerror(errno));
    return ok;
}

/* LD_PRELOAD splits at spaces and colons, LD_LIBRARY_PATH at colons and semicolons. */
static bool preload(char *module)
{
    if (!strpbrk(module, " :$"))
        return append_to("LD_PRELOAD", module);
    if (strpbrk(module, ":;$")) {
        cli_error("cannot load the module: the loader cannot take the path %s", module);
        return false;
    }
    char *slash = strrchr(module, '/');
    *slash = '\0';
    return append_to("LD_LIBRARY_PATH", module) && append_to("LD_PRELOAD", slash + 1);
}

int cli_run(int argc, char **argv)
{
    if (argc > 1 && (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0)) {
        fputs(usage, stdout);
        return 0;
    }
    char **program = argv + 1 + (argc > 1 && strcmp(argv[1], "--") == 0);
    if (!*program) {
        fputs(usage, stderr);
        return CLI_EXIT_USAGE;
    }

    char module[PATH_MAX];
    if (!cli_locate("../plugin/usmkit.so", USMKIT_INSTALLED_MODULE, module) || !can_load(module) ||
        !takes_preload(*program) || !preload(module))
        return CLI_EXIT_CANNOT_RUN;
    execvp(*program, program);
    int error = errno;
    cli_error("cannot run %s: %s", *program, strerror(error));
    return error == ENOENT ? CLI_EXIT_NOT_FOUND : CLI_EXIT_CANNOT_RUN;
}
