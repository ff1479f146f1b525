#include "processes.h"

#include "base/memory.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FILE_SIZE = 8192, GENERATIONS_MAX = 64 };

int st_open(pid_t pid, const char *name)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/%s", pid, name);
    return open(path, O_RDONLY | O_CLOEXEC);
}

/* The start of the file, or an empty text. */
static char *read_start(pid_t pid, const char *name, char *text, size_t size)
{
    int fd = st_open(pid, name);
    ssize_t len = fd < 0 ? 0 : read(fd, text, size - 1);
    if (fd >= 0)
        close(fd);
    text[len > 0 ? len : 0] = '\0';
    return text;
}

static unsigned long number_after(const char *text, const char *label)
{
    const char *at = strstr(text, label);
    return at ? strtoul(at + strlen(label), NULL, 10) : 0;
}

static bool ends_in(const char *text, const char *ending)
{
    size_t len = strlen(text);
    return len > strlen(ending) && strcmp(text + len - strlen(ending), ending) == 0;
}

/* The outermost unit: any user can give a group inside their own the name of a system's service. */
static void read_unit(st_process *process)
{
    char text[FILE_SIZE] = "\n";
    read_start(process->pid, "cgroup", text + 1, sizeof text - 1);
    char *path = strstr(text, ":name=systemd:/");
    if (!path && !(path = strstr(text, "\n0::/")))
        return;
    path = strchr(path, '/');
    path[strcspn(path, "\n")] = '\0';
    for (const char *part; !process->unit[0] && (part = strsep(&path, "/"));)
        if (ends_in(part, ".service") || ends_in(part, ".scope"))
            snprintf(process->unit, sizeof process->unit, "%s", part);
}

static bool read_process(pid_t pid, st_process *process)
{
    char text[FILE_SIZE];
    read_start(pid, "status", text, sizeof text);
    bool has_ended = strstr(text, "\nState:\tZ") && number_after(text, "\nThreads:") <= 1;
    if (!text[0] || has_ended || number_after(text, "\nKthread:"))
        return false;
    *process = (st_process){
        .pid = pid,
        .parent = (pid_t)number_after(text, "\nPPid:"),
        .uid = (uid_t)number_after(text, "\nUid:"),
    };
    size_t len = strlen(read_start(pid, "comm", process->program, sizeof process->program));
    if (len)
        process->program[len - 1] = '\0'; /* the newline */
    read_unit(process);
    return true;
}

static int by_pid(const void *a, const void *b)
{
    return ((const st_process *)a)->pid - ((const st_process *)b)->pid;
}

st_process *st_list_processes(size_t *count)
{
    DIR *folder = opendir("/proc");
    if (!folder)
        return NULL;
    size_t room = 256;
    st_process *list = cli_zeroed(room * sizeof *list);
    *count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);
        if (pid > 0 && pid != getpid() && read_process(pid, &list[*count]) && ++*count == room)
            list = cli_need(reallocarray(list, room *= 2, sizeof *list));
    }
    closedir(folder);
    qsort(list, *count, sizeof *list, by_pid);
    return list;
}

const st_process *st_find_process(const st_process *list, size_t count, pid_t pid)
{
    return bsearch(&(st_process){.pid = pid}, list, count, sizeof *list, by_pid);
}

typedef struct {
    pid_t parent;
    bool is_bare_fork;
    unsigned long long stack; /* which each exec() places anew */
} descent;

static descent descent_of(pid_t pid)
{
    /* Fields of proc(5), and the kernel's PF_FORKNOEXEC. */
    enum { COMM = 2, PPID = 4, FLAGS = 9, STARTSTACK = 28, FORKED_WITHOUT_EXEC = 0x40 };
    char text[FILE_SIZE];
    unsigned long long fields[STARTSTACK + 1] = {0};
    char *rest = strrchr(read_start(pid, "stat", text, sizeof text), ')');
    for (int i = COMM; i <= STARTSTACK && rest; i++)
        fields[i] = strtoull(strsep(&rest, " "), NULL, 10);
    return (descent){(pid_t)fields[PPID], (fields[FLAGS] & FORKED_WITHOUT_EXEC) != 0,
                     fields[STARTSTACK]};
}

pid_t st_first_of_family(pid_t pid)
{
    descent child = descent_of(pid);
    for (int i = 0; i < GENERATIONS_MAX && child.is_bare_fork && child.stack; i++) {
        descent parent = descent_of(child.parent);
        if (parent.stack != child.stack) /* it has only adopted a daemon */
            break;
        pid = child.parent;
        child = parent;
    }
    return pid;
}
