/* usmkit rotate: changes the passphrases on a fleet of devices. */
#include "command.h"

#include "base/terminal.h"
#include "change.h"
#include "credentials/flags.h"
#include "fleet/run/output.h"
#include "fleet/talk/pool.h"

#include <stdlib.h>

static const char usage_head[] =
    "Usage: usmkit rotate -c OLD --to NEW [--apply] [OPTION]... HOST...\n\n"
    "Gives each user in NEW its new passphrases on each device, over SNMP, and proves\n"
    "that they work. It is safe to interrupt. A HOST is as for 'usmkit probe'.\n\n"
    "  -c OLD                a file with the users as they are, in lines such as\n"
    "                        usmkitUser ops SHA-256 PASSPHRASE AES PASSPHRASE\n"
    "  --to NEW              the same users and protocols, with the new secrets\n"
    "  --apply               make the change; without it, say what would be done\n"
    "  --admin NAME          the user of OLD who changes the others' keys\n"
    "                        (default: each user changes its own)\n"
    "  --ignore-wrong-keys   go on past devices that take neither OLD nor NEW, if\n"
    "                        you know that no earlier run locked them out\n";

static const char usage_foot[] =
    "Exit status: 0 if every device has, or would have, the new keys; 1 if not;\n"
    "2 for bad usage or an unreadable file.\n\n"
    "Example: usmkit rotate -c old.conf --to new.conf --hosts switches.csv --apply\n";

enum { TO = FL_FIRST_OWN_OPTION, APPLY, ADMIN, IGNORE_WRONG_KEYS };

typedef struct {
    const char **paths;
    size_t count;
} files;

typedef struct {
    fl_run run;
    fl_rotation rotation;
    files old_files;
    files new_files;
    bool is_somewhere[FL_USERS_MAX]; /* for each of the plan's names: whether some device has it */
} command;

static bool take_option(void *context, int option, int argc, char **argv)
{
    command *c = context;
    files *list = option == 'c' ? &c->old_files : &c->new_files;
    (void)argc;
    (void)argv;
    if (option == 'c' || option == TO) {
        list->paths[list->count++] = optarg;
        return cli_claim_stdin(optarg, option == 'c' ? "-c" : "--to");
    }
    if (option == APPLY) {
        c->rotation.applies = true;
    } else if (option == IGNORE_WRONG_KEYS) {
        c->rotation.ignores_wrong_keys = true;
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
    bool is_new = list == &c->new_files;
    cred_reader reader = {.store = &users->store,
                          .complain = cred_complain,
                          .takes_short_passphrases = !is_new,
                          .refuses_doubtful_secrets = is_new,
                          .policy = &c->run.options.policy};
    for (size_t i = 0; i < list->count; i++)
        cred_read_file(&reader, list->paths[i]);
    return cred_finish(&reader);
}

static void converse(fl_visit *v)
{
    command *c = v->run->context;
    fl_rotation *rotation = &c->rotation;
    const fl_plan *plan = &rotation->plan;
    fl_device device = {.visit = v};
    bool has_changed = false;
    bool was_changed = false;
    for (size_t i = 0; i < plan->count; i++) {
        fl_row *row = fl_begin_row(v);
        fl_rotate_user(rotation, &device, plan->names[i], row);
        fl_end_row(v);
        if (!uk_span_equal(row->user, plan->names[i]))
            break; /* the administrator has failed */
        row->is_optional = row->verdict == FL_UNKNOWN_USER;
        c->is_somewhere[i] |= row->step > FL_STEP_USER;
        has_changed |= row->verdict == FL_CHANGED;
        was_changed |= row->verdict == FL_ALREADY;
    }
    rotation->suspects.changed_earlier += was_changed;
    if (has_changed && rotation->devices_changed++ == 0)
        rotation->suspects.first_changed = v->index;
}

/* A device need not have every user. But a user whom none has is probably a mistake. */
static bool is_elsewhere(const fl_row *row, const void *context)
{
    const command *c = context;
    const fl_plan *plan = &c->rotation.plan;
    for (size_t i = 0; i < plan->count; i++)
        if (uk_span_equal(plan->names[i], row->user))
            return c->is_somewhere[i];
    return false;
}

/* Without --apply no device waits its turn, so this goes through them in order afterwards. */
static void foresee_holding_back(command *c)
{
    fl_rotation *rotation = &c->rotation;
    for (size_t i = 0; i < c->run.results.count; i++)
        for (const fl_row *row = fl_row_of(&c->run.results, i); row; row = row->next)
            if (row->verdict == FL_WOULD_CHANGE && !fl_hold_back(rotation, fl_row_engine(row), i) &&
                i < rotation->suspects.first_changed)
                rotation->suspects.first_changed = i;
}

static void warn_of_suspect(const command *c)
{
    const fl_rotation *rotation = &c->rotation;
    if (rotation->held_back_by == SIZE_MAX)
        return;
    cli_error(
        "%s: %s answers to neither the old nor the new keys. If an earlier run locked it out, take "
        "all devices of its model out of the list. If not, correct its keys, take it out, or give "
        "--ignore-wrong-keys",
        rotation->applies ? "devices were left alone" : "--apply would leave devices alone",
        c->run.options.hosts.texts[rotation->held_back_by]);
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
    run->context = c;
    c->rotation.suspects.first = c->rotation.suspects.first_changed = SIZE_MAX;
    c->rotation.held_back_by = SIZE_MAX;
    run->learns_engines = c->rotation.applies;
    if (!read_users(c, &c->old_files, &plan->old_users) ||
        !read_users(c, &c->new_files, &plan->new_users) || !fl_plan_make(plan) ||
        !fl_run_hosts(run))
        return CLI_EXIT_USAGE;
    fl_drop_rows(&run->results, is_elsewhere, c);
    if (run->options.json)
        fl_print_json(run);
    else
        fl_print_table(run);
    int status = fl_run_finish(run);
    foresee_holding_back(c);
    warn_of_suspect(c);
    return status;
}

int cli_rotate(int argc, char **argv)
{
    static const fl_syntax syntax = {"rotate",
                                     usage_head,
                                     usage_foot,
                                     "c:u:a:A:x:X:3:",
                                     {{"to", required_argument, NULL, TO},
                                      {"apply", no_argument, NULL, APPLY},
                                      {"admin", required_argument, NULL, ADMIN},
                                      {"ignore-wrong-keys", no_argument, NULL, IGNORE_WRONG_KEYS}},
                                     take_option};
    command *c = cli_zeroed(sizeof *c);
    c->old_files.paths = cli_zeroed((size_t)argc * sizeof(char *));
    c->new_files.paths = cli_zeroed((size_t)argc * sizeof(char *));
    int status = fl_read_options(argc, argv, &syntax, c, &c->run.options);
    if (status == FL_PROCEED)
        status = run_rotation(c);
    fl_run_clear(&c->run);
    fl_plan_clear(&c->rotation.plan);
    cli_map_clear(&c->rotation.suspects.first_by_make);
    free(c->old_files.paths);
    free(c->new_files.paths);
    free(c);
    return status;
}
