/* usmkit run: execs a program with the module preloaded. */
#include "command.h"
#include "stand_in.h"

#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

static const char usage[] =
    "Usage: usmkit run PROGRAM [ARG...]\n\n"
    "Runs PROGRAM with usmkit in place of Net-SNMP's own USM, by adding the module to\n"
    "LD_PRELOAD. The exit status is the program's, or 126 if the module cannot be\n"
    "loaded or the program run, or 127 if the program or a library is not found.\n\n"
    "If PROGRAM is snmpget or another of Net-SNMP's tools, it takes -x DES and\n"
    "-x 3DES even where Net-SNMP lacks them.\n\n"
    "Example: usmkit run snmpget -v3 -u ops -l authPriv localhost sysUpTime.0\n";

/* The linker's name for this program's own ELF header. */
extern const ElfW(Ehdr) __ehdr_start;

static const char *flaw_in(const char *file, size_t size)
{
    static const char entry_point[] = "init_usmkit";
    const ElfW(Ehdr) *header = (const void *)file;
    if (size < sizeof *header)
        return "it is cut short";
    if (memcmp(header->e_ident, __ehdr_start.e_ident, EI_OSABI) != 0 || header->e_type != ET_DYN ||
        header->e_machine != __ehdr_start.e_machine ||
        header->e_phentsize != __ehdr_start.e_phentsize)
        return "it is not a shared library for this machine";
    /* The section headers come last. */
    if (header->e_shoff > size ||
        (size_t)header->e_shnum * header->e_shentsize > size - header->e_shoff)
        return "it is cut short";
    return memmem(file, size, entry_point, sizeof entry_point) ? NULL : "it is another library";
}

/* Returns NULL, with errno set, on failure. The mapping lasts until we exec. */
static const char *map_file(const char *path, int protection, size_t *size)
{
    struct stat file;
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0 || fstat(fd, &file) != 0)
        return NULL;
    *size = (size_t)file.st_size;
    const char *image = *size ? mmap(NULL, *size, protection, MAP_PRIVATE, fd, 0) : "";
    return image == MAP_FAILED ? NULL : image;
}

static bool is_sound(const char *path)
{
    size_t size;
    const char *image = map_file(path, PROT_READ | PROT_EXEC, &size);
    const char *flaw = image ? flaw_in(image, size) : strerror(errno);
    if (flaw)
        cli_error("cannot load the module %s: %s", path, flaw);
    return !flaw;
}

/*
 * A stub or a module that cannot be mapped draws a mere warning, and leaves stock in charge.
 * We look at the files alone; dlopen() would load Net-SNMP and OpenSSL twice for every run.
 */
static bool can_load(const char *stub)
{
    char module[PATH_MAX + sizeof USMKIT_MODULE_NAME];
    int folder_len = (int)(strrchr(stub, '/') + 1 - stub);
    snprintf(module, sizeof module, "%.*s" USMKIT_MODULE_NAME, folder_len, stub);
    return is_sound(stub) && is_sound(module);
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

/* What we can see of the program beforehand. All is zero if execvp() will not find it either. */
typedef struct {
    char path[PATH_MAX];
    struct stat file;
    const char *image; /* if it is an ELF file */
    size_t size;
} program_file;

static program_file look_at(const char *name)
{
    enum { LARGEST_SEARCHED = 64 << 20 };
    program_file it = {0};
    if (!find_program(name, it.path) || stat(it.path, &it.file) != 0 || !S_ISREG(it.file.st_mode))
        return (program_file){0};
    const char *image = map_file(it.path, PROT_READ, &it.size);
    if (image && it.size > SELFMAG && it.size <= LARGEST_SEARCHED &&
        memcmp(image, ELFMAG, SELFMAG) == 0)
        it.image = image;
    return it;
}

static bool contains(const program_file *it, const char *text)
{
    return it->image && memmem(it->image, it->size, text, strlen(text) + 1);
}

/* For a program that gains privileges as it starts, the loader ignores LD_PRELOAD in silence. */
static bool takes_preload(const program_file *it)
{
    bool gains = (it->file.st_mode & S_ISUID && it->file.st_uid != getuid()) ||
                 (it->file.st_mode & S_ISGID && it->file.st_gid != getgid()) ||
                 (getuid() != 0 && getxattr(it->path, "security.capability", NULL, 0) > 0);
    if (gains)
        cli_error("cannot load the module into %s: it is set-user-ID, set-group-ID or has file "
                  "capabilities; gain the privileges first, then use 'usmkit run'",
                  it->path);
    return !gains;
}

/* The stub finds Net-SNMP by its exported symbols, which a static copy seldom has. */
static bool has_library_built_in(const program_file *it)
{
    /* A string of the library's, put together here so that this program does not contain it. */
    char mark[] = "snmp secmods";
    *(volatile char *)&mark[4] = '_';
    return contains(it, mark);
}

/* A built-in library draws only a warning, since the program's children may still use the module.
 */
static bool prepare_arguments(const program_file *it, char **argv)
{
    unsetenv(CLI_REAL_CIPHER);
    if (has_library_built_in(it)) {
        cli_error("%s seems to have Net-SNMP built in, where the module cannot reach. If so, "
                  "stock USM stays in use.",
                  it->path);
        return true;
    }
    /* Other SNMP packages have an snmpget too, whose arguments we must leave alone. */
    const char *slash = strrchr(it->path, '/');
    const char *name = slash ? slash + 1 : it->path;
    bool is_tool = strncmp(name, "snmp", strlen("snmp")) == 0 && contains(it, "snmp_parse_args");
    if (!is_tool || cli_use_stand_in(name, argv))
        return true;
    cli_error("cannot run %s: %s", it->path, strerror(errno));
    return false;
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
    const program_file file = look_at(*program);
    if (!cli_locate("../plugin/usmkit.so", USMKIT_INSTALLED_MODULE, module) || !can_load(module) ||
        !takes_preload(&file) || !prepare_arguments(&file, program) || !preload(module))
        return CLI_EXIT_CANNOT_RUN;
    execvp(*program, program);
    int error = errno;
    cli_error("cannot run %s: %s", *program, strerror(error));
    return error == ENOENT ? CLI_EXIT_NOT_FOUND : CLI_EXIT_CANNOT_RUN;
}
