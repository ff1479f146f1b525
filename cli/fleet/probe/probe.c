/* usmkit probe: asks live devices why SNMPv3 fails. */
#include "command.h"

#include "base/terminal.h"
#include "credentials/flags.h"
#include "findings.h"
#include "fleet/run/output.h"
#include "fleet/search/explain.h"
#include "fleet/search/users.h"
#include "steps.h"

#include <stdlib.h>

static const char usage_head[] =
    "Usage: usmkit probe [-u NAME -A PASS -X PASS] [-c FILE] [OPTION]... HOST...\n\n"
    "Asks each device step by step, says which step fails, and finds the protocols\n"
    "that fit your passphrases. It changes nothing on a device.\n"
    "A HOST is [udp:|tcp:|udp6:|tcp6:]NAME[:PORT].\n\n"
    "  -u NAME               the user; with none, show only the engine ID and clock\n"
    "  -a AUTH, -x PRIV      the protocols to try first (default: find them)\n"
    "  -A PASS, -X PASS      the authentication and privacy passphrases\n"
    "  -l LEVEL              noAuthNoPriv, authNoPriv or authPriv; on a terminal,\n"
    "                        you are asked for a passphrase that it lacks\n"
    "  -3m KEY, -3M KEY      master keys, in hex, in place of the passphrases\n"
    "  -3k KEY, -3K KEY      localized keys, in hex, in place of the passphrases\n"
    "  -e ENGINE             use these only at this engine ID, in hex\n"
    "  -n CONTEXT            the context's name, as for snmpget\n"
    "  -E ENGINE             the context's engine ID, in hex\n"
    "  -c FILE               read users from snmpd.conf, snmptrapd.conf, snmp.conf\n"
    "                        or Wireshark's snmp_users; - is standard input\n"
    "  --strict              test every user just as written, and search nothing\n";

static const char usage_foot[] =
    "As with any SNMPv3 request, whoever answers can guess at the passphrase offline.\n\n"
    "Exit status: 0 if some user works at each host, or with --strict if all do;\n"
    "1 if not; 2 for bad usage or an unreadable file.\n\n"
    "Example: usmkit probe -c ops.conf --hosts switches.csv\n";

enum { STRICT = FL_FIRST_OWN_OPTION };

typedef struct {
    fl_run run;
    cred_reader reader;
    const char **files;
    size_t file_count;
    fl_users users;
    bool is_strict;
    uk_span names[FL_USERS_MAX]; /* for --strict: each once, in the order given */
    size_t name_count;
    fl_memory memory;
    fl_details details; /* of the last device that took a user's keys */
} probe;

static bool take_option(void *context, int option, int argc, char **argv)
{
    probe *p = context;
    if (option == 'c') {
        p->files[p->file_count++] = optarg;
        return cli_claim_stdin(optarg, "-c");
    }
    if (option == STRICT)
        p->is_strict = true;
    else
        cred_take_flag(&p->reader, option, argc, argv);
    return p->reader.errors == 0;
}

/*
 * Returns how many users apply. With a name, only its lines do; and if some are for this very
 * engine, only those, since they are what rotate gives the device.
 */
static size_t gather_ways(const probe *p, uk_span engine, const uk_span *name, fl_ways *ways)
{
    const fl_user_range ranges[] = {fl_users_for(&p->users, engine),
                                    fl_users_for(&p->users, (uk_span){NULL, 0})};
    size_t count = 0;
    for (size_t i = 0; i < UK_COUNT(ranges) && !(name && count); i++)
        for (const fl_user *user = ranges[i].first; user < ranges[i].end; user++)
            if ((!name || uk_span_equal(user->is.name, *name)) && ++count <= FL_USERS_MAX)
                fl_ways_add(ways, user, !name, &p->run.options.policy);
    return count;
}

/* Where a name has several sets of secrets, the name alone does not say which one fits. */
static void name_credential(fl_visit *v, fl_row *row, const fl_search *search)
{
    const fl_way *best = search->best;
    bool has_namesake = false;
    for (size_t i = 0; i < search->ways.count; i++)
        has_namesake |=
            search->ways.all[i].user != best->user && fl_same_name(&search->ways.all[i], best);
    row->credential = (uint32_t)best->user->position + 1;
    if (has_namesake)
        fl_add_clause(&v->diagnosis,
                      "it takes credential %u, counting from the first that you gave",
                      row->credential);
}

static void note_details(probe *p, const fl_search *search)
{
    bool has_read = search->best->end == FL_READ;
    if (has_read && search->response.scope != FL_IN_SCOPE)
        return;
    p->details.way = *search->best;
    p->details.read = search->response.bindings[0].name;
    p->details.read.len *= has_read;
}

/* Fills one row: for the user of that name as written, or else for whichever user works. */
static void try_users(fl_visit *v, fl_row *row, const uk_span *name)
{
    probe *p = v->run->context;
    fl_diagnosis *out = &v->diagnosis;
    fl_search search = {.peer = &v->peer,
                        .shared = &p->run.shared,
                        .memory = &p->memory,
                        .request = &fl_plain_request,
                        .has_flags = p->file_count == 0};
    size_t count = gather_ways(p, fl_engine(&v->peer), name, &search.ways);
    if (count == 0) {
        fl_conclude(out, FL_NO_CREDENTIALS, FL_STEP_USER, "%s",
                    p->users.count ? "the credentials are for other engine IDs; check their -e"
                                   : "give -u and its passphrases, or -c FILE, to go further");
        return;
    }
    fl_search_run(&search);
    fl_explain_search(&search, out);
    if (count > FL_USERS_MAX && out->verdict != FL_OK)
        fl_add_clause(out, "only the first 64 credentials were considered");
    if (name && fl_blames_key(out->verdict))
        fl_add_clause(out, "without --strict, probe also tries other protocols");
    fl_note_way(row, &search);
    if (search.user) {
        name_credential(v, row, &search);
        note_details(p, &search);
    }
    fl_search_clear(&search);
}

static void converse(fl_visit *v)
{
    const probe *p = v->run->context;
    if (p->name_count == 0)
        try_users(v, v->row, NULL);
    for (size_t i = 0; i < p->name_count; i++) {
        fl_row *row = fl_begin_row(v);
        row->user = p->names[i];
        try_users(v, row, &p->names[i]);
        fl_end_row(v);
    }
}

/* False after a message. */
static bool list_names(probe *p)
{
    for (const cred_user *user = p->users.store.first; user; user = user->later) {
        size_t at = 0;
        if ((user->is.auth && user->auth_left_out) || (user->is.priv && user->priv_left_out)) {
            cli_error("--strict searches for no protocol, so name them: -a and -x, or defAuthType "
                      "and defPrivType");
            return false;
        }
        while (at < p->name_count && !uk_span_equal(p->names[at], user->is.name))
            at++;
        if (at == FL_USERS_MAX) {
            cli_error("--strict takes at most 64 user names");
            return false;
        }
        p->names[at] = user->is.name;
        p->name_count += at == p->name_count;
    }
    return true;
}

static int run_probe(probe *p)
{
    fl_run *run = &p->run;
    run->converse = converse;
    run->context = p;
    run->learns_engines = true;
    fl_users_index(&p->users);
    if ((p->is_strict && !list_names(p)) || !fl_run_hosts(run))
        return CLI_EXIT_USAGE;
    fl_audit(run);
    if (run->options.json)
        fl_print_json(run);
    else if (run->results.count == 1 && p->name_count < 2 && fl_is_shown(run, run->results.rows))
        fl_print_steps(run, &p->details);
    else
        fl_print_table(run);
    return fl_run_finish(run);
}

int cli_probe(int argc, char **argv)
{
    static const fl_syntax syntax = {"probe",
                                     usage_head,
                                     usage_foot,
                                     "c:" CRED_FLAG_LETTERS,
                                     {{"strict", no_argument, NULL, STRICT}},
                                     take_option};
    probe *p = cli_zeroed(sizeof *p);
    p->files = cli_zeroed((size_t)argc * sizeof(char *));
    p->reader = (cred_reader){.store = &p->users.store,
                              .complain = cred_complain,
                              .finds_protocols = true,
                              .takes_short_passphrases = true,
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
