#include "run.h"

#include "command.h"
#include "fleet/search/explain.h"
#include "fleet/talk/pool.h"
#include "interrupt.h"

#include <unistd.h>

enum { EXIT_NOT_OK = 1 };

typedef struct {
    fl_target target;
    fl_address address;
    const char *error;
} lookup;

bool fl_is_good(fl_verdict verdict)
{
    return verdict == FL_OK || verdict == FL_WOULD_CHANGE || verdict == FL_CHANGED ||
           verdict == FL_ALREADY;
}

/* A weak protocol is worth an audit's notice, but it breaks no poll. */
bool fl_is_shown(const fl_run *run, const fl_row *row)
{
    return !run->options.failed_only || !fl_is_good((fl_verdict)row->verdict) ||
           row->needs_attention || row->findings & ~(1U << FL_WEAK_PROTOCOL);
}

fl_row *fl_begin_row(fl_visit *v)
{
    fl_row *row = v->last ? cli_zeroed(sizeof *row) : v->row;
    if (v->last) {
        v->last->next = row;
        row->address = v->row->address;
        row->is_tcp = v->row->is_tcp;
        fl_set_engine(row, fl_engine(&v->peer));
    }
    v->diagnosis = (fl_diagnosis){.verdict = FL_UNFINISHED};
    v->last = row;
    return row;
}

void fl_end_row(fl_visit *v)
{
    fl_row *row = v->last ? v->last : v->row;
    row->time = v->peer.clock.latest;
    row->failures = (uint16_t)v->peer.failures;
    fl_set_diagnosis(&v->run->results, row, &v->diagnosis);
}

void fl_note_way(fl_row *row, const fl_search *search)
{
    const fl_way *way = search->best;
    row->user = way ? way->user->is.name : row->user;
    row->auth = way && fl_key_is_known(way) ? way->auth : NULL;
    bool is_proved = way && (search->user || way->end == FL_SILENT_IN_CONTEXT);
    row->priv = is_proved ? way->priv : NULL;
    row->is_as_given = is_proved && fl_way_agrees(way);
}

void fl_end_progress(fl_run *run)
{
    if (run->progress_is_up)
        fputs("\r\033[K", stderr);
    run->progress_is_up = false;
}

static void resolve(void *context)
{
    lookup *l = context;
    l->error = fl_resolve(&l->target, &l->address);
}

static bool locate(fl_visit *v)
{
    lookup l;
    const char *error = fl_parse_host(v->run->options.hosts.texts[v->index], &l.target);
    if (error) {
        fl_conclude(&v->diagnosis, FL_BAD_HOST, FL_STEP_REACH, "%s", error);
        return false;
    }
    if (l.target.is_numeric)
        resolve(&l);
    else
        fl_call_blocking(resolve, &l);
    if (l.error) {
        fl_conclude(&v->diagnosis, l.target.is_numeric ? FL_BAD_HOST : FL_UNRESOLVED, FL_STEP_REACH,
                    "%s%s", l.target.is_numeric ? "" : "the name does not resolve: ", l.error);
        return false;
    }
    v->peer.link.address = l.address;
    v->row->address = uk_address_of(&l.address.any, sizeof l.address.v6);
    v->row->is_tcp = l.address.is_tcp;
    /* A device that is listed twice must not get twice the failures. */
    return fl_claim_address(&v->run->results, v->row);
}

static void refuse_engine(fl_visit *v, const uk_known *known, const uk_known_finding *finding)
{
    char hint[FL_HINT_SIZE];
    fl_conclude(&v->diagnosis, FL_WRONG_ENGINE, FL_STEP_ENGINE, "%s",
                uk_known_hint(known, finding, hint, sizeof hint));
    if (finding->verdict == UK_KNOWN_MISMATCH)
        fl_add_finding(&v->run->results, v->row, FL_OTHER_ENGINE, NULL);
}

/* The file of snmp.conf binds us as it does snmpget, unless the option names one to be filled. */
static bool may_trust_engine(fl_visit *v)
{
    const fl_options *options = &v->run->options;
    uk_known *known = options->known ? options->known : options->policy.known_engines;
    bool is_strict = !options->known && options->policy.refuse_unlisted;
    uk_known_finding finding;
    if (!known ||
        uk_known_look_up(known, &v->row->address, fl_engine(&v->peer), &finding) ==
            UK_KNOWN_MATCH ||
        (finding.verdict == UK_KNOWN_UNLISTED && !is_strict))
        return true;
    refuse_engine(v, known, &finding);
    return false;
}

static void learn_engine(fl_visit *v)
{
    fl_run *run = v->run;
    uk_known_finding finding;
    char hint[FL_HINT_SIZE];
    if (!run->options.known || !run->learns_engines || !v->peer.clock.authentic ||
        uk_known_learn(run->options.known, &v->row->address, fl_engine(&v->peer), &finding) ==
            UK_KNOWN_MATCH)
        return;
    uk_known_hint(run->options.known, &finding, hint, sizeof hint);
    fl_end_progress(run);
    if (finding.verdict == UK_KNOWN_MISMATCH)
        fl_add_finding(&run->results, v->row, FL_OTHER_ENGINE, hint);
    else if (!run->has_failed)
        cli_error("%s", hint);
    run->has_failed |= finding.verdict != UK_KNOWN_MISMATCH;
}

static void talk(fl_visit *v)
{
    fl_peer *peer = &v->peer;
    if (!fl_discover(peer)) {
        if (!fl_is_stopped())
            fl_explain_no_discovery(peer, &v->diagnosis);
        return;
    }
    fl_set_engine(v->row, fl_engine(peer));
    if (peer->engine_len == 0)
        fl_conclude(&v->diagnosis, FL_BAD_ANSWER, FL_STEP_ENGINE,
                    "it answers discovery without an engine ID; give it one");
    else if (may_trust_engine(v))
        v->run->converse(v);
    learn_engine(v);
    if (peer->clock_fault)
        fl_add_finding(&v->run->results, v->row, FL_BAD_CLOCK, peer->clock_fault);
}

static bool has_trouble(const fl_row *first)
{
    bool is_all_optional = true;
    for (const fl_row *row = first; row; row = row->next) {
        if (!row->is_optional && !fl_is_good((fl_verdict)row->verdict))
            return true;
        is_all_optional &= row->is_optional;
    }
    return is_all_optional;
}

static void visit(size_t index, void *context)
{
    fl_run *run = context;
    fl_visit v = {
        .run = run,
        .index = index,
        .row = &run->results.rows[index],
        .peer = {.manners = &run->options.manners,
                 .link.pace = &run->pace,
                 .failures_allowed = run->options.manners.max_failures},
    };
    if (locate(&v))
        talk(&v);
    fl_link_close(&v.peer.link);
    if (v.peer.flaw)
        fl_add_finding(&run->results, v.row,
                       v.peer.flaw == UK_LONG_ENGINE ? FL_BAD_ENGINE_ID : FL_BAD_CLOCK, NULL);
    fl_end_row(&v);
    run->troubled += !v.row->twin && has_trouble(v.row);
}

static void on_progress(size_t done, void *context)
{
    fl_run *run = context;
    if (!isatty(STDERR_FILENO))
        return;
    /* A line that wrapped could not be overwritten, so the terminal is told to cut it. */
    fprintf(stderr, "\r\033[?7l%zu of %zu hosts done, %zu with trouble%s\033[K\033[?7h", done,
            run->results.count, run->troubled, fl_is_stopped() ? "; finishing what was begun" : "");
    run->progress_is_up = true;
}

bool fl_run_hosts(fl_run *run)
{
    const fl_work work = {run->options.hosts.count, run->options.parallel, visit, on_progress, run};
    run->pace.per_second = run->options.rate;
    fl_results_start(&run->results, work.count);
    cli_catch_signal(SIGINT, fl_interrupt);
    cli_catch_signal(SIGTERM, fl_interrupt);
    cli_catch_signal(SIGHUP, fl_interrupt);
    bool ok = fl_pool_run(&work);
    fl_end_progress(run);
    if (!ok)
        cli_error("cannot start: the system gives no thread or no descriptor");
    return ok;
}

int fl_run_finish(fl_run *run)
{
    int status = 0;
    for (size_t i = 0; i < run->results.count; i++)
        for (const fl_row *row = fl_row_of(&run->results, i); row; row = row->next)
            status = fl_is_good((fl_verdict)row->verdict) ? status : EXIT_NOT_OK;
    if (cli_finish_output() || run->has_failed)
        status = CLI_EXIT_USAGE;
    if (fl_was_interrupted())
        cli_error("interrupted; hosts that were not finished have the verdict 'unfinished'");
    return status;
}

void fl_run_clear(fl_run *run)
{
    uk_key_cache_wipe(&run->shared.master_keys);
    fl_results_clear(&run->results);
    fl_options_clear(&run->options);
}
