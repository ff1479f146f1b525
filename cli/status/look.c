#include "look.h"

#include "apart.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define WHO_MAY "; that takes root, with CAP_SYS_PTRACE"

const char st_closed[] = "this user may not look at it" WHO_MAY;

static const char replaced[] =
    "the module's file has been replaced since it was loaded; restart it";

static const struct {
    st_state state;
    const char *reason;
} unread[] =
    {
        [ST_RECORD_NONE] = {ST_STALE,
                            "it runs usmkit 0.1.0, or another module that keeps no record "
                            "that this command can read; restart it"},
        [ST_RECORD_FOREIGN] = {ST_UNKNOWN, "it runs the module of another architecture"},
        [ST_RECORD_UNSOUND] = {ST_UNKNOWN, "the module's record makes no sense"},
        [ST_RECORD_CHANGING] = {ST_UNKNOWN, "it is changing its settings; try again"},
},
  standings[] = {
      [HOST_IN_CHARGE] = {ST_ACTIVE, NULL},
      [HOST_WAITING] = {ST_STOCK, "the module is loaded, but not in charge: the program has not "
                                  "started Net-SNMP, or has shut it down"},
      [HOST_STOOD_DOWN] = {ST_STOCK, "the module was unloaded, or could not start; no usmkit line "
                                     "has any effect"},
};

/* A container or a chroot has an installation of its own, which need not be like ours. */
static bool shares_our_root(pid_t pid)
{
    char path[64];
    struct stat ours;
    struct stat theirs;
    snprintf(path, sizeof path, "/proc/%d/root", pid);
    return stat("/", &ours) != 0 || stat(path, &theirs) != 0 ||
           (ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino);
}

/* `usmkit probe` and its kin link Net-SNMP for its parsers, and leave no message to it. */
static bool is_our_command(pid_t pid)
{
    char path[64];
    char program[PATH_MAX] = "";
    snprintf(path, sizeof path, "/proc/%d/exe", pid);
    return readlink(path, program, sizeof program - 1) > 0 &&
           strstr(program, "/usmkit-tools") == strrchr(program, '/');
}

/* Of several copies of the module, all but one stay out of the way. */
static st_record read_foremost(int memory, const st_maps *maps, const st_build *installed)
{
    st_record record = st_read_record(memory, &maps->modules[0], installed);
    for (size_t i = 1; i < maps->copies; i++) {
        if (record.result != ST_RECORD_READ || record.standing == HOST_IN_CHARGE)
            break;
        st_items_clear(&record.items);
        record = st_read_record(memory, &maps->modules[i], installed);
    }
    return record;
}

static void describe(const st_task *task, const st_record *record, json_t *row)
{
    st_row_judge(row, standings[record->standing].state, standings[record->standing].reason);
    json_object_set_new(row, "version", st_string(record->version));
    st_items_describe(&record->items, task->room, row);
    if (!record->is_same_build && shares_our_root(task->process->pid))
        st_row_judge(row, ST_STALE,
                     "it runs another build of the module than the one installed with this "
                     "command; restart it with that one");
}

/* Returns whether the module waits for Net-SNMP to be started. */
static bool look_inside(const st_task *task, const st_maps *maps, json_t *row)
{
    int memory = st_open(task->process->pid, "mem");
    if (memory < 0) {
        st_row_judge(row, ST_UNKNOWN, "it has the module, but its memory cannot be read" WHO_MAY);
        return false;
    }
    st_record record = read_foremost(memory, maps, task->installed);
    close(memory);
    if (record.result == ST_RECORD_READ)
        describe(task, &record, row);
    else
        st_row_judge(row, unread[record.result].state, unread[record.result].reason);
    st_items_clear(&record.items);
    return record.result == ST_RECORD_READ && record.standing == HOST_WAITING;
}

/* An empty object stands for no row. */
static json_t *look(const void *context)
{
    const st_task *task = context;
    const pid_t pid = task->process->pid;
    st_maps maps;
    int error = st_read_maps(pid, &maps);
    if (error == ENOENT || error == ESRCH || (!error && !maps.has_library) || is_our_command(pid))
        return json_object();
    const pid_t first = st_first_of_family(pid);
    if (task->forked_by && first != st_first_of_family(task->forked_by))
        return json_object();
    if (error)
        return st_row_new(task->process, ST_UNKNOWN, st_closed);

    json_t *row = st_row_new(task->process, ST_STOCK, "the module is not loaded");
    bool is_waiting = maps.copies && look_inside(task, &maps, row);
    if (maps.copies && maps.is_replaced)
        st_row_judge(row, ST_STALE, replaced);
    st_row_relate(row, first, is_waiting && st_row_state(row) == ST_STOCK);
    return row;
}

json_t *st_look(const st_task *task, int64_t deadline)
{
    json_t *row = st_run_apart(look, task, deadline);
    if (!row)
        return st_row_new(task->process, ST_UNKNOWN, "it could not be read in time");
    if (json_object_size(row) > 0)
        return row;
    json_decref(row);
    return NULL;
}
