/* usmkit probe: asks live devices why SNMPv3 fails. */
#include "command.h"

#include "credentials/flags.h"
#include "findings.h"
#include "fleet/run/output.h"
#include "fleet/search/explain.h"
#include "fleet/search/users.h"
#include "steps.h"

#include <stdlib.h>

static const char usage_head[] =
    "Usage: usmkit probe [-u NAME -a AUTH -A PASS -x PRIV -X PASS] [-c FILE]... [--hosts FILE]\n"
    "                    [OPTION]... HOST...\n\n"
    "Asks each device step by step, says which step fails, and finds the protocols that fit\n"
    "the secrets. It only reads. A HOST is [udp:|tcp:|udp6:|tcp6:]NAME[:PORT].\n\n"
    "  -u NAME               user name; with none, it shows the engine ID and clock alone\n"
    "  -a AUTH, -x PRIV      protocols to try first (default: find them)\n"
    "  -A PASS, -X PASS      authentication and privacy passphrases\n"
    "  -3m KEY, -3M KEY      master keys in their place, in hex\n"
    "  -3k KEY, -3K KEY      localized keys in their place, in hex\n"
    "  -e ENGINE             the one engine ID that these apply to, in hex (default: any)\n"
    "  -l LEVEL, -n CONTEXT  as for snmpget, and so is -E\n"
    "  -c FILE               users from snmpd.conf, snmptrapd.conf, snmp.conf or snmp_users\n";

static const char usage_foot[] =
    "Whoever answers receives a MAC to guess the passphrase at offline, as with any request.\n"
    "Exit status: 0 if every host is ok, 1 if not, 2 for bad usage or an unreadable file.\n\n"
    "Example: usmkit probe -c ops.conf --hosts switches.csv\n";

typedef struct {
    fl_run run;
    cred_reader reader;
    const char **files;
    size_t file_count;
    fl_users users;
    fl_memory memory;
    fl_details details; /* of the last device that took a user's keys */
} probe;

static bool take_option(void *context, int option, int argc, char **argv)
{
    probe *p = context;
    if (option == 'c')
        p->files[p->file_count++] = optarg;
    else
        cred_take_flag(&p->reader, option, argc, argv);
    return p->reader.errors == 0;
}

/* Returns how many users apply. */
static size_t gather_ways(const probe *p, uk_span engine, fl_ways *ways)
{
    const fl_user_range ranges[] = {fl_users_for(&p->users, engine),
                                    fl_users_for(&p->users, (uk_span){NULL, 0})};
    size_t count = 0;
    for (size_t i = 0; i < UK_COUNT(ranges); i++)
        for (const fl_user *user = ranges[i].first; user < ranges[i].end; user++)
            if (++count <= FL_USERS_MAX)
                fl_ways_add(ways, user, true, &p->run.options.policy);
    return count;
}

/* Where a name has several sets of secrets, the name alone does not say which one fits. */
static void name_credential(fl_visit *v, const fl_search *search)
{
    const fl_way *best = search->best;
    bool has_namesake = false;
    for (size_t i = 0; i < search->ways.count; i++)
        has_namesake |=
            search->ways.all[i].user != best->user && fl_same_name(&search->ways.all[i], best);
    v->row->credential = (uint32_t)best->user->position + 1;
    if (has_namesake)
        fl_add_hint(&v->diagnosis, "%sit takes credential %u, counting in the order given",
                    v->diagnosis.hint[0] ? "; " : "", v->row->credential);
}

static void converse(fl_visit *v)
{
    probe *p = v->run->context;
    fl_search search = {.peer = &v->peer,
                        .shared = &p->run.shared,
                        .memory = &p->memory,
                        .request = &fl_plain_request};
    size_t count = gather_ways(p, fl_engine(&v->peer), &search.ways);
    if (count == 0) {
        fl_conclude(&v->diagnosis, FL_NO_CREDENTIALS, FL_STEP_USER, "%s",
                    p->users.count ? "the credentials that were given are for other engine IDs; "
                                     "check -e"
                                   : "give -u and its passphrases, or -c FILE, to go further");
        return;
    }
    fl_search_run(&search);
    fl_explain_search(&search, &v->diagnosis);
    if (count > FL_USERS_MAX && v->diagnosis.verdict != FL_OK)
        fl_add_hint(&v->diagnosis, "; only the first 64 credentials were considered");
    fl_note_way(v->row, &search);
    if (search.user) {
        name_credential(v, &search);
        p->details.way = *search.best;
        p->details.read = search.response.bindings[0].name;
        p->details.read.len *= search.best->end == FL_READ;
    }
    fl_search_clear(&search);
}

static int run_probe(probe *p)
{
    fl_run *run = &p->run;
    run->converse = converse;
    run->context = p;
    run->learns_engines = true;
    fl_users_index(&p->users);
    if (!fl_run_hosts(run))
        return CLI_EXIT_USAGE;
    fl_audit(run);
    if (run->options.json)
        fl_print_json(run);
    else if (run->results.count == 1)
        fl_print_steps(run, &p->details);
    else
        fl_print_table(run);
    return fl_run_finish(run);
}

int cli_probe(int argc, char **argv)
{
    static const fl_syntax syntax = {"probe", usage_head, usage_foot, "c:" CRED_FLAG_LETTERS,
                                     {{0}},   take_option};
    probe *p = cli_zeroed(sizeof *p);
    p->files = cli_zeroed((size_t)argc * sizeof(char *));
    p->reader = (cred_reader){.store = &p->users.store,
                              .complain = cred_complain,
                              .finds_protocols = true,
                              .policy = &p->run.options.policy};
    int status = fl_read_options(argc, argv, &syntax, p, &p->run.options);
    p->reader.errors += status != FL_PROCEED;
    for (size_t i = 0; status == FL_PROCEED && i < p->file_count; i++)
        cred_read_file(&p->reader, p->files[i]);
    if (cred_finish(&p->reader))
        status = run_probe(p);
    fl_run_clear(&p->run);
    fl_users_clear(&p->users);
    free(p->files);
    free(p);
    return status == FL_PROCEED ? CLI_EXIT_USAGE : status;
}
