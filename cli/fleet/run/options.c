#include "options.h"

#include "base/terminal.h"
#include "client_policy.h"
#include "command.h"
#include "credentials/flags.h"
#include "fleet/talk/pool.h"

#include <stdlib.h>
#include <sys/resource.h>

static const char shared_usage[] =
    "  --hosts FILE          read more hosts from a list or an inventory's export;\n"
    "                        - is standard input\n"
    "  --column NAME|NUMBER  the column of that file that holds the hosts\n"
    "  -t SECONDS            how long to wait for an answer (default 1)\n"
    "  -r RETRIES            how often to ask again (default 2)\n"
    "  --max-failures N      give a device up after N refused or unanswered\n"
    "                        requests (default 12)\n"
    "  --known-engines FILE  skip a device if FILE lists another engine ID for it,\n"
    "                        and add the devices that prove their ID\n"
    "  --rate N              messages a second, to all hosts (default 2000)\n"
    "  --parallel N          how many devices to ask at once (default 256)\n"
    "  --failed              show only the rows that need attention\n"
    "  --json                print each row as a JSON object\n\n";

enum { HOSTS = 256, COLUMN, MAX_FAILURES, KNOWN_ENGINES, RATE, PARALLEL, FAILED, JSON };
enum { TIMEOUT_MAX = 3600, SPARE_FILES = 32, CONTEXT_MAX = 32 };

static const struct option shared_words[] = {
    {"hosts", required_argument, NULL, HOSTS},
    {"column", required_argument, NULL, COLUMN},
    {"max-failures", required_argument, NULL, MAX_FAILURES},
    {"known-engines", required_argument, NULL, KNOWN_ENGINES},
    {"rate", required_argument, NULL, RATE},
    {"parallel", required_argument, NULL, PARALLEL},
    {"failed", no_argument, NULL, FAILED},
    {"json", no_argument, NULL, JSON},
    {"help", no_argument, NULL, 'h'},
};

typedef struct {
    fl_options *options;
    const char **lists;
    size_t list_count;
    const char *known_path;
    bool wants_help;
} parser;

static bool read_number(const char *name, uint32_t min, uint32_t max, unsigned *out)
{
    uint32_t number = 0;
    bool ok = uk_decimal_parse(uk_span_of_text(optarg), max, &number) && number >= min;
    if (!ok)
        cli_error("%s takes a number from %u to %u", name, min, max);
    *out = number;
    return ok;
}

static bool read_timeout(fl_manners *manners)
{
    char *end = NULL;
    double seconds = strtod(optarg, &end);
    bool ok = !*end && seconds >= 0.001 && seconds <= TIMEOUT_MAX;
    if (ok)
        manners->timeout = (int64_t)(seconds * FL_SECOND);
    else
        cli_error("-t takes a number of seconds from 0.001 to 3600");
    return ok;
}

static bool read_context(fl_options *options, int option)
{
    fl_manners *manners = &options->manners;
    bool ok = option == 'n' ? strlen(optarg) <= CONTEXT_MAX
                            : cred_unhex(optarg, options->context_engine, UK_ENGINE_MAX,
                                         &manners->context_engine.len);
    if (!ok)
        cli_error(option == 'n' ? "-n: a context has at most 32 characters"
                                : "-E: an engine ID is at most 64 octets, as pairs of hex digits");
    if (option == 'n')
        manners->context = uk_span_of_text(optarg);
    manners->context_engine.data = options->context_engine;
    return ok;
}

/* -1 if the option is not a shared one. */
static int take_shared(parser *p, int option)
{
    fl_options *options = p->options;
    switch (option) {
    case 't':
        return read_timeout(&options->manners);
    case 'r':
        return read_number("-r", 0, 100, &options->manners.retries);
    case 'n':
    case 'E':
        return read_context(options, option);
    case MAX_FAILURES:
        return read_number("--max-failures", 1, 1000, &options->manners.max_failures);
    case RATE:
        return read_number("--rate", 1, 1000000, &options->rate);
    case PARALLEL:
        return read_number("--parallel", 1, 4096, &options->parallel);
    case HOSTS:
        p->lists[p->list_count++] = optarg;
        return cli_claim_stdin(optarg, "--hosts");
    case COLUMN:
        options->hosts.column = optarg;
        return true;
    case FAILED:
        options->failed_only = true;
        return true;
    case KNOWN_ENGINES:
        p->known_path = optarg;
        return true;
    case JSON:
        options->json = true;
        return true;
    case 'h':
        p->wants_help = true;
        return true;
    default:
        return -1;
    }
}

/* Goes on after an error, so that later secrets are erased too. */
static bool take_options(parser *p, int argc, char **argv, const fl_syntax *syntax, void *context)
{
    struct option words[UK_COUNT(shared_words) + FL_OWN_WORDS_MAX + 1] = {{0}};
    char letters[64];
    bool ok = true;
    memcpy(words, shared_words, sizeof shared_words);
    memcpy(words + UK_COUNT(shared_words), syntax->words, sizeof syntax->words);
    snprintf(letters, sizeof letters, ":ht:r:%s", syntax->letters);
    for (int option; (option = getopt_long(argc, argv, letters, words, NULL)) != -1;) {
        int taken = option == '?' || option == ':' ? false : take_shared(p, option);
        if (option == '?' || option == ':')
            cli_bad_option(syntax->name, option, argv);
        ok &= taken < 0 ? syntax->take(context, option, argc, argv) : taken;
    }
    return ok;
}

/* A bad one is not quoted, as it may be a misplaced secret. */
static bool take_hosts(const parser *p, int count, char **texts)
{
    if (p->options->hosts.column && !p->list_count) {
        cli_error("--column names a column of the file of --hosts, which is missing");
        return false;
    }
    for (int i = 0; i < count; i++) {
        fl_target target;
        const char *error = fl_parse_host(texts[i], &target);
        if (error || !fl_hosts_add(&p->options->hosts, texts[i])) {
            cli_error("host %d of the command line: %s", i + 1, error ? error : "too many hosts");
            return false;
        }
    }
    for (size_t i = 0; i < p->list_count; i++)
        if (!fl_hosts_read_file(&p->options->hosts, p->lists[i], cred_complain))
            return false;
    return true;
}

static bool is_sound(const uk_known *known)
{
    const uk_known_finding finding = {.verdict = UK_KNOWN_UNUSABLE,
                                      .fault = known ? uk_known_check(uk_known_path(known))
                                                     : (uk_known_fault){0}};
    char hint[PATH_MAX];
    if (finding.fault.problem)
        cli_error("%s", uk_known_hint(known, &finding, hint, sizeof hint));
    return !finding.fault.problem;
}

static void fit_to_file_limit(fl_options *options)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur < options->parallel + SPARE_FILES)
        options->parallel =
            limit.rlim_cur > SPARE_FILES ? (unsigned)limit.rlim_cur - SPARE_FILES : 1;
}

int fl_read_options(int argc, char **argv, const fl_syntax *syntax, void *context,
                    fl_options *options)
{
    *options = (fl_options){.manners = {.timeout = FL_SECOND, .retries = 2, .max_failures = 12},
                            .rate = 2000,
                            .parallel = 256};
    uk_policy_init(&options->policy);
    parser p = {.options = options, .lists = cli_zeroed((size_t)argc * sizeof(char *))};
    bool ok = take_options(&p, argc, argv, syntax, context);
    if (p.wants_help || (ok && optind == argc && p.list_count == 0)) {
        fprintf(p.wants_help ? stdout : stderr, "%s%s%s", syntax->usage_head, shared_usage,
                syntax->usage_foot);
        ok = false;
    }
    options->known = p.known_path ? cli_need(uk_known_new(p.known_path)) : NULL;
    ok = ok && take_hosts(&p, argc - optind, argv + optind) && is_sound(options->known) &&
         fl_read_client_policy(&options->policy) && is_sound(options->policy.known_engines);
    uk_set_backend(options->policy.backend);
    fit_to_file_limit(options);
    free(p.lists);
    return ok ? FL_PROCEED : p.wants_help ? 0 : CLI_EXIT_USAGE;
}

void fl_options_clear(fl_options *options)
{
    fl_hosts_clear(&options->hosts);
    if (options->known)
        uk_known_free(options->known);
    uk_policy_clear(&options->policy);
}
