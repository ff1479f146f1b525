/* usmkit rotate: changes the passphrases on a fleet of devices. */
#include "command.h"

#include "change.h"
#include "credentials/flags.h"
#include "fleet/run/output.h"
#include "fleet/talk/pool.h"

#include <stdlib.h>

static const char usage_head[] =
    "Usage: usmkit rotate -c OLD --to NEW [--apply] [--hosts FILE] [OPTION]... HOST...\n\n"
    "Gives each user in NEW its new keys on each device, through usmUserTable, and proves\n"
    "them. It is safe to interrupt and to repeat. A HOST is as for 'usmkit probe'.\n\n"
    "  -c OLD                the users as they are, in a file as for 'usmkit verify'\n"
    "  --to NEW              the same users and protocols, with the new secrets\n"
    "  --apply               make the change; without it, only say what would be done\n"
    "  --admin NAME          the user of a -c file who changes the others' keys (default:\n"
    "                        each changes its own)\n";

static const char usage_foot[] =
    "Exit status: 0 if every device has, or would have, the new keys; 1 if not; 2 for bad\n"
    "usage or an unreadable file.\n\n"
    "Example: usmkit rotate -c old.conf --to new.conf --hosts switches.csv --apply\n";

enum { TO = FL_FIRST_OWN_OPTION, APPLY, ADMIN };

typedef struct {
    const char **paths;
    size_t count;
} files;

typedef struct {
    fl_run run;
    fl_rotation rotation;
    files old_files;
    files new_files;
} command;

static bool take_option(void *context, int option, int argc, char **argv)
{
    command *c = context;
    files *list = option == 'c' ? &c->old_files : &c->new_files;
    (void)argc;
    (void)argv;
    if (option == 'c' || option == TO) {
        list->paths[list->count++] = optarg;
    } else if (option == APPLY) {
        c->rotation.applies = true;
    } else if (option == ADMIN && *optarg) {
        c->rotation.plan.admin = uk_span_of_text(optarg);
    } else if (option == ADMIN) {
        cli_error("--admin needs a user name");
        return false;
    } else {
        hc_wipe(optarg, strlen(optarg));
        cli_error("-%c: rotate takes credentials only from files; give -c and --to", option);
        return false;
    }
    return true;
}

static bool read_users(command *c, const files *list, fl_users *users)
{
    cred_reader reader = {
        .store = &users->store, .complain = cred_complain, .policy = &c->run.options.policy};
    for (size_t i = 0; i < list->count; i++)
        cred_read_file(&reader, list->paths[i]);
    return cred_finish(&reader);
}

/* The first user's result is the visit's own. */
static void keep_result(fl_visit *v, const fl_row *result, fl_row **last)
{
    fl_row *row = *last ? cli_zeroed(sizeof *row) : v->row;
    if (*last) {
        (*last)->next = row;
        row->address = v->row->address;
        row->time = v->peer.clock.latest;
        fl_set_engine(row, fl_engine(&v->peer));
    }
    row->user = result->user;
    row->auth = result->auth;
    row->priv = result->priv;
    row->is_as_given = result->is_as_given;
    row->failures = (uint16_t)v->peer.failures;
    fl_set_diagnosis(&v->run->results, row, &v->diagnosis);
    *last = row;
}

/* A device need not have every user. One that has none gets the last user's verdict. */
static void converse(fl_visit *v)
{
    fl_rotation *rotation = v->run->context;
    const fl_plan *plan = &rotation->plan;
    fl_diagnosis first;
    fl_row *last = NULL;
    bool has_changed = false;
    fl_conclude(&first, FL_NO_CREDENTIALS, FL_STEP_USER,
                "OLD and NEW do not both have a user, with the same protocols, for this engine ID");
    for (size_t i = 0; i < plan->count; i++) {
        fl_row result = {0};
        v->diagnosis = (fl_diagnosis){.verdict = FL_UNFINISHED};
        if (!fl_rotate_user(rotation, v, plan->names[i], &result))
            continue;
        bool is_about_admin = !uk_span_equal(result.user, plan->names[i]);
        if (!last) {
            first = v->diagnosis;
            v->row->user = result.user;
        }
        if (v->diagnosis.verdict != FL_UNKNOWN_USER || is_about_admin)
            keep_result(v, &result, &last);
        has_changed |= v->diagnosis.verdict == FL_CHANGED;
        if (is_about_admin)
            break;
    }
    v->diagnosis = first;
    rotation->devices_changed += has_changed;
}

static int run_rotation(command *c)
{
    fl_run *run = &c->run;
    fl_plan *plan = &c->rotation.plan;
    if (!c->old_files.count || !c->new_files.count) {
        cli_error("give -c OLD and --to NEW; see 'usmkit rotate --help'");
        return CLI_EXIT_USAGE;
    }
    run->converse = converse;
    run->context = &c->rotation;
    run->learns_engines = c->rotation.applies;
    if (!read_users(c, &c->old_files, &plan->old_users) ||
        !read_users(c, &c->new_files, &plan->new_users) || !fl_plan_make(plan) ||
        !fl_run_hosts(run))
        return CLI_EXIT_USAGE;
    if (run->options.json)
        fl_print_json(run);
    else
        fl_print_table(run);
    return fl_run_finish(run);
}

int cli_rotate(int argc, char **argv)
{
    static const fl_syntax syntax = {"rotate",
                                     usage_head,
                                     usage_foot,
                                     "c:u:a:A:x:X:3:",
                                     {{"to", required_argument, NULL, TO},
                                      {"apply", no_argument, NULL, APPLY},
                                      {"admin", required_argument, NULL, ADMIN}},
                                     take_option};
    command *c = cli_zeroed(sizeof *c);
    c->old_files.paths = cli_zeroed((size_t)argc * sizeof(char *));
    c->new_files.paths = cli_zeroed((size_t)argc * sizeof(char *));
    int status = fl_read_options(argc, argv, &syntax, c, &c->run.options);
    if (status == FL_PROCEED)
        status = run_rotation(c);
    fl_run_clear(&c->run);
    fl_plan_clear(&c->rotation.plan);
    free(c->old_files.paths);
    free(c->new_files.paths);
    free(c);
    return status;
}
