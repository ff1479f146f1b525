#include "survey.h"

#include "apart.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { PROCESS_MS = 5000, SURVEY_MS = 30000, ENTRIES_MAX = 100000, GENERATIONS_MAX = 64 };

typedef struct {
    st_process *list;
    size_t count;
} processes;

static bool names(const st_target *target, const st_process *process)
{
    return target->pid ? target->pid == process->pid : strcmp(target->unit, process->unit) == 0;
}

static bool descends_from(const processes *all, const st_process *process, pid_t forebear)
{
    for (int i = 0; process && process->parent != forebear && i < GENERATIONS_MAX; i++)
        process = st_find_process(all->list, all->count, process->parent);
    return process && process->parent == forebear;
}

/* Without leave to look at these, it is worse to keep silent than to list one in vain. */
static bool is_netsnmp_daemon(const st_process *process)
{
    return strcmp(process->program, "snmpd") == 0 || strcmp(process->program, "snmptrapd") == 0;
}

/* Adds the row of a process, if it has one. `target` is NULL if all were asked for. */
static bool visit(st_survey *survey, st_task *task, const st_target *target, int64_t deadline)
{
    int64_t patience = st_milliseconds() + PROCESS_MS;
    json_t *row = st_look(task, patience < deadline ? patience : deadline);
    if (!row)
        return false;
    const char *reason = st_text_at(row, "reason");
    if (!target && reason && strcmp(reason, st_closed) == 0 && !is_netsnmp_daemon(task->process)) {
        survey->closed++;
        json_decref(row);
        return false;
    }
    task->room -= st_rows_add(survey->rows, row);
    return true;
}

/* A PID stands for its workers too. A process gets one row, however often it is named. */
static void visit_for_targets(st_survey *survey, const processes *all, st_task *task,
                              int64_t deadline)
{
    bool has_row = false;
    for (st_target *t = survey->targets; t < survey->targets + survey->target_count; t++) {
        bool is_named = names(t, task->process);
        t->is_running |= is_named;
        if (!is_named && !(t->pid && descends_from(all, task->process, t->pid)))
            continue;
        task->forked_by = is_named ? 0 : t->pid;
        has_row = has_row || visit(survey, task, t, deadline);
        t->has_row |= has_row;
    }
}

/* The system's own accounts come first, so that no user can use up the time or the room. */
static int by_owner(const void *left, const void *right)
{
    const st_process *a = *(const st_process *const *)left;
    const st_process *b = *(const st_process *const *)right;
    return a->uid != b->uid ? (a->uid > b->uid) - (a->uid < b->uid) : a->pid - b->pid;
}

bool st_survey_run(st_survey *survey)
{
    processes all;
    if (!(all.list = st_list_processes(&all.count)))
        return false;
    const st_process **order = cli_zeroed((all.count + 1) * sizeof(st_process *));
    for (size_t i = 0; i < all.count; i++)
        order[i] = &all.list[i];
    qsort(order, all.count, sizeof(st_process *), by_owner);

    const int64_t deadline = st_milliseconds() + SURVEY_MS;
    st_task task = {.installed = &survey->installed, .room = ENTRIES_MAX};
    survey->rows = cli_need(json_array());
    for (size_t i = 0; i < all.count; i++) {
        task.process = order[i];
        if (survey->target_count)
            visit_for_targets(survey, &all, &task, deadline);
        else
            visit(survey, &task, NULL, deadline);
    }
    survey->rows = st_rows_finish(survey->rows);
    free(order);
    free(all.list);
    return true;
}
