#include "rows.h"

#include "base/memory.h"
#include "items.h"
#include "usm/base/span.h"

#include <stdlib.h>

const char *const st_state_names[ST_STATE_COUNT] = {"active", "stale", "stock", "unknown"};

static void set(json_t *object, const char *key, json_t *value)
{
    cli_need(json_object_set_new(object, key, value) == 0 ? object : NULL);
}

json_t *st_row_new(const st_process *process, st_state state, const char *reason)
{
    return cli_need(
        json_pack("{si so ss ss? s[i] sI so sn sn sn sn sn s[] s[] si}", "pid", process->pid,
                  "program", st_string(process->program), "state", st_state_names[state], "reason",
                  reason, "pids", process->pid, "uid", (json_int_t)process->uid, "unit",
                  process->unit[0] ? st_string(process->unit) : json_null(), "version", "crypto",
                  "kernel", "lockout", "counters", "policy", "users", "omitted", 0));
}

void st_row_judge(json_t *row, st_state state, const char *reason)
{
    set(row, "state", json_string(st_state_names[state]));
    set(row, "reason", reason ? json_string(reason) : json_null());
}

void st_row_relate(json_t *row, pid_t first_of_family, bool is_waiting)
{
    set(row, "family", json_integer(first_of_family));
    set(row, "waiting", json_boolean(is_waiting));
}

const char *st_text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

json_int_t st_number_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

st_state st_row_state(const json_t *row)
{
    st_state state = ST_ACTIVE;
    while (state < ST_UNKNOWN && strcmp(st_text_at(row, "state"), st_state_names[state]) != 0)
        state++;
    return state;
}

/* `keys` ends in NULL. An object that lacks one agrees with none. */
static bool agree(const json_t *a, const json_t *b, const char *const *keys)
{
    while (*keys && json_equal(json_object_get(a, *keys), json_object_get(b, *keys)))
        keys++;
    return !*keys;
}

static bool are_related(const json_t *a, const json_t *b)
{
    return agree(a, b, (const char *[]){"family", "unit", NULL});
}

static bool say_the_same(const json_t *a, const json_t *b)
{
    static const char *const keys[] = {"state",  "reason",  "version", "crypto",
                                       "policy", "lockout", "omitted", NULL};
    static const char *const user_keys[] = {"user", "protocols", "file", "line", NULL};
    const json_t *ours = json_object_get(a, "users");
    const json_t *theirs = json_object_get(b, "users");
    bool same = agree(a, b, keys) && json_array_size(ours) == json_array_size(theirs);
    for (size_t i = 0; same && i < json_array_size(ours); i++)
        same = agree(json_array_get(ours, i), json_array_get(theirs, i), user_keys);
    return same;
}

static void add_up(json_t *sum, const json_t *more, const char *key)
{
    json_int_t total;
    if (__builtin_add_overflow(st_number_at(sum, key), st_number_at(more, key), &total))
        total = INT64_MAX;
    json_integer_set(json_object_get(sum, key), total);
}

static void fold(json_t *into, const json_t *row)
{
    static const char *const identity[] = {"pid", "program", "uid"};
    json_t *counters = json_object_get(into, "counters");
    for (void *at = json_object_iter(counters); at; at = json_object_iter_next(counters, at))
        add_up(counters, json_object_get(row, "counters"), json_object_iter_key(at));
    const json_t *users = json_object_get(row, "users");
    for (size_t i = 0; i < json_array_size(users); i++)
        add_up(json_array_get(json_object_get(into, "users"), i), json_array_get(users, i),
               "served");
    int failed = json_array_extend(json_object_get(into, "pids"), json_object_get(row, "pids"));
    cli_need(failed ? NULL : into);
    if (st_number_at(row, "pid") == st_number_at(row, "family"))
        for (size_t i = 0; i < UK_COUNT(identity); i++)
            set(into, identity[i], json_incref(json_object_get(row, identity[i])));
}

/* Folds `row` into the first of its relatives that `fits`. */
static bool fold_into(json_t *rows, const json_t *row,
                      bool (*fits)(const json_t *relative, const json_t *row))
{
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_t *other = json_array_get(rows, i);
        if (are_related(other, row) && fits(other, row)) {
            fold(other, row);
            return true;
        }
    }
    return false;
}

size_t st_rows_add(json_t *rows, json_t *row)
{
    if (fold_into(rows, row, say_the_same)) {
        json_decref(row);
        return 0;
    }
    cli_need(json_array_append_new(rows, row) == 0 ? rows : NULL);
    return json_array_size(json_object_get(row, "policy")) +
           json_array_size(json_object_get(row, "users"));
}

static bool works_for(const json_t *relative, const json_t *row)
{
    return st_row_state(relative) == ST_ACTIVE && json_is_true(json_object_get(row, "waiting"));
}

static int by_pid(const void *a, const void *b)
{
    return (int)(st_number_at(*(json_t *const *)a, "pid") -
                 st_number_at(*(json_t *const *)b, "pid"));
}

json_t *st_rows_finish(json_t *rows)
{
    json_t **kept = cli_zeroed((json_array_size(rows) + 1) * sizeof(json_t *));
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (!fold_into(rows, json_array_get(rows, i), works_for))
            kept[count++] = json_array_get(rows, i);
    qsort(kept, count, sizeof(json_t *), by_pid);

    json_t *finished = cli_need(json_array());
    for (size_t i = 0; i < count; i++) {
        json_object_del(kept[i], "family");
        json_object_del(kept[i], "waiting");
        cli_need(json_array_append(finished, kept[i]) == 0 ? finished : NULL);
    }
    free(kept);
    json_decref(rows);
    return finished;
}
