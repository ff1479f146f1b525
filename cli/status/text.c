#include "text.h"

#include "usm/base/text.h"

#include <pwd.h>
#include <stdio.h>

/* Escaped as in the log; and so is `|`, after which Nagios reads performance data. */
static void put(const char *before, const char *text)
{
    fputs(before, stdout);
    for (char escaped[UK_ESCAPED_SIZE(1)]; *text; text++)
        fputs(*text == '|' ? "\\x7c" : uk_escape(uk_span_of(text, 1), escaped, sizeof escaped),
              stdout);
}

static void put_at(const char *before, const json_t *object, const char *key)
{
    if (st_text_at(object, key))
        put(before, st_text_at(object, key));
}

void st_print_summary(const json_t *rows, bool is_well, size_t missing, size_t closed)
{
    size_t counts[ST_STATE_COUNT] = {0};
    for (size_t i = 0; i < json_array_size(rows); i++)
        counts[st_row_state(json_array_get(rows, i))]++;
    printf("USMKIT %s: %zu active", is_well ? "OK" : "WARNING", counts[ST_ACTIVE]);
    for (st_state state = ST_ACTIVE + 1; state < ST_STATE_COUNT; state++)
        if (counts[state])
            printf(", %zu %s", counts[state], st_state_names[state]);
    if (missing)
        printf(", %zu not found", missing);
    if (closed)
        printf(", %zu not looked at", closed);
    putchar('\n');
}

static void print_heading(const json_t *row)
{
    const struct passwd *user = getpwuid((uid_t)st_number_at(row, "uid"));
    size_t processes = json_array_size(json_object_get(row, "pids"));
    printf("\n%s", st_text_at(row, "state"));
    put_at(": ", row, "program");
    printf(" pid=%lld", st_number_at(row, "pid"));
    if (processes > 1)
        printf(" processes=%zu", processes);
    if (user)
        put(" user=", user->pw_name);
    else
        printf(" user=%lld", st_number_at(row, "uid"));
    put_at(" unit=", row, "unit");
    putchar('\n');
}

/* Reasons for refusal that have not occurred would bury the rest. */
static void print_counters(json_t *counters)
{
    const char *before = "  counters: ";
    for (void *at = json_object_iter(counters); at; at = json_object_iter_next(counters, at)) {
        const char *name = json_object_iter_key(at);
        json_int_t count = st_number_at(counters, name);
        if (count || strcmp(name, "signed") == 0 || strcmp(name, "verified") == 0) {
            put(before, name);
            printf("=%lld", count);
            before = " ";
        }
    }
    if (strcmp(before, " ") == 0)
        putchar('\n');
}

static void print_policy(const json_t *policy)
{
    for (size_t i = 0; i < json_array_size(policy); i++) {
        put_at("  in force: ", json_array_get(policy, i), "token");
        put_at(" ", json_array_get(policy, i), "value");
        putchar('\n');
    }
}

static void print_user(const json_t *user)
{
    put_at("  usmkitUser ", user, "user");
    put_at(*st_text_at(user, "protocols") ? " " : "", user, "protocols");
    printf(" served=%lld", st_number_at(user, "served"));
    put_at(" at ", user, "file");
    if (st_text_at(user, "file"))
        printf(":%lld", st_number_at(user, "line"));
    putchar('\n');
}

void st_print_row(const json_t *row)
{
    print_heading(row);
    if (st_text_at(row, "reason"))
        printf("  %s\n", st_text_at(row, "reason"));
    if (!st_text_at(row, "version"))
        return;
    put_at("  usmkit ", row, "version");
    put_at(" crypto=", row, "crypto");
    put_at(" kernel=", row, "kernel");
    put_at("\n  no authenticated message passes: ", row, "lockout");
    putchar('\n');
    print_policy(json_object_get(row, "policy"));
    print_counters(json_object_get(row, "counters"));
    const json_t *users = json_object_get(row, "users");
    for (size_t i = 0; i < json_array_size(users); i++)
        print_user(json_array_get(users, i));
    if (st_number_at(row, "omitted"))
        printf("  %lld more lines are not shown\n", st_number_at(row, "omitted"));
}
