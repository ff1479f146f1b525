#include "command.h"
#include "judge.h"
#include "output.h"
#include "read.h"
#include "service/syntax.h"

#include <errno.h>
#include <getopt.h>
#include <sys/stat.h>
#include <unistd.h>

static const char usage[] =
    "Usage: usmkit check snmpd|snmptrapd|snmp [-c FILE]... [--user NAME] [--json]\n\n"
    "Finds mistakes in a program's SNMPv3 configuration before you start or reload\n"
    "it, and shows which users and settings would be in force. It changes nothing.\n"
    "Name 'snmp' for a poller or a tool such as snmpget.\n\n"
    "Run it as root, so that it can try each file as the user that the program runs\n"
    "as. It takes a daemon's user, options and credentials from its systemd unit,\n"
    "unless you set SNMPCONFPATH.\n\n"
    "  --user NAME   the program runs as this user, whatever its unit says\n"
    "  --unit NAME   the systemd unit that runs the program, such as zabbix-server\n"
    "  -c FILE       read FILE in place of the main one, such as /etc/snmp/snmpd.conf\n"
    "  --as PATH     read that FILE in place of PATH, such as an included file\n"
    "  --also LIST   read these comma-separated files last, as a daemon's -c does\n"
    "  -C            read only the files that are named here, as with a daemon's -C\n"
    "  --json        one JSON object in place of the text\n\n"
    "Exit status: 0 if there is no error, 1 if there is, 2 for bad usage.\n\n"
    "Example: usmkit check snmpd && systemctl reload snmpd\n";

enum { JSON = 256, AS, ALSO, USER, UNIT, PROCEED = -1 };

typedef struct {
    chk_program program;
    chk_sources sources;
    const char *user;
    const char *unit;
    bool json;
} options;

/* Net-SNMP reads each file more than once, so a pipe will not do. */
static bool is_usable(const char *path)
{
    struct stat status;
    bool opens = stat(path, &status) == 0 && access(path, R_OK) == 0;
    bool is_file = opens && (S_ISREG(status.st_mode) || strcmp(path, "/dev/null") == 0);
    if (!is_file)
        cli_error("%s: %s", path, opens ? "not a regular file" : strerror(errno));
    return is_file;
}

static bool are_usable(const char *list)
{
    char *copy = cli_need(strdup(list));
    char *rest = NULL;
    bool usable = true;
    for (char *path = strtok_r(copy, ",", &rest); path; path = strtok_r(NULL, ",", &rest))
        usable &= is_usable(path);
    free(copy);
    return usable;
}

static bool read_program(int count, char **words, chk_program *program)
{
    static const char *const names[] = {"snmpd", "snmptrapd", "snmp"};
    for (*program = CHK_SNMPD; count == 1 && *program <= CHK_CLIENT; ++*program)
        if (strcmp(words[0], names[*program]) == 0)
            return true;
    cli_error("name one of snmpd, snmptrapd and snmp; see 'usmkit check --help'");
    return false;
}

static bool is_complete(const chk_sources *sources)
{
    const char *problem = sources->replaced && !sources->candidate_count
                              ? "--as needs a file from -c"
                          : !sources->searches && !sources->candidate_count && !sources->extra
                              ? "-C leaves nothing to read without -c or --also"
                              : NULL;
    if (problem)
        cli_error("%s", problem);
    bool usable = !problem && (!sources->extra || are_usable(sources->extra));
    for (size_t i = 0; usable && i < sources->candidate_count; i++)
        usable = is_usable(sources->candidates[i]);
    return usable;
}

static int read_options(int argc, char **argv, options *o)
{
    static const struct option words[] = {{"json", no_argument, NULL, JSON},
                                          {"as", required_argument, NULL, AS},
                                          {"also", required_argument, NULL, ALSO},
                                          {"user", required_argument, NULL, USER},
                                          {"unit", required_argument, NULL, UNIT},
                                          {"help", no_argument, NULL, 'h'},
                                          {0}};
    chk_sources *sources = &o->sources;
    const char **const singles[] = {&sources->replaced, &sources->extra, &o->user, &o->unit};
    for (int option; (option = getopt_long(argc, argv, ":hc:C", words, NULL)) != -1;) {
        const char **single = option >= AS ? singles[option - AS] : NULL;
        if (option == 'h') {
            fputs(usage, stdout);
            return cli_finish_output();
        }
        if (option == '?' || option == ':') {
            if (option == ':' && optopt > UCHAR_MAX)
                cli_error("%s needs a value; see 'usmkit check --help'", argv[optind - 1]);
            else
                cli_bad_option("check", option, argv);
            return CLI_EXIT_USAGE;
        }
        if (single && (*single || !*optarg)) {
            cli_error("--as, --also, --user and --unit each take one value, once");
            return CLI_EXIT_USAGE;
        }
        if (option == 'c')
            sources->candidates[sources->candidate_count++] = optarg;
        else if (single)
            *single = optarg;
        sources->searches &= option != 'C';
        o->json |= option == JSON;
    }
    return read_program(argc - optind, argv + optind, &o->program) && is_complete(sources)
               ? PROCEED
               : CLI_EXIT_USAGE;
}

/* With another search path than the unit's, the files are not those of the service. */
static bool is_about_service(const chk_service *service, const options *o)
{
    const char *ours = getenv("SNMPCONFPATH");
    const char *units = chk_assigned(&service->variables, "SNMPCONFPATH", strlen("SNMPCONFPATH"));
    return (o->sources.searches || service->skips_search) &&
           (!ours || (units && strcmp(ours, units) == 0));
}

static bool find_service(chk_report *report, const options *o)
{
    chk_service *service = &report->service;
    const char *daemon = o->program == CHK_CLIENT ? NULL : report->type;
    if (o->unit && !chk_service_load(service, o->unit, daemon)) {
        cli_error("--unit %s: there is no such service, or it is masked", o->unit);
        return false;
    }
    if (!o->unit && daemon && chk_service_load(service, daemon, daemon) &&
        !is_about_service(service, o))
        chk_service_clear(service);
    bool drops = o->program == CHK_SNMPD || service->user[0];
    const char *problem = !o->user                                       ? NULL
                          : !chk_service_choose(service, o->user, drops) ? "there is no such user"
                          : !chk_account_can_be_tried(&service->at_work)
                              ? "only root can try files as another user"
                              : NULL;
    if (problem)
        cli_error("--user %s: %s", o->user, problem);
    return !problem;
}

/* Under the unit's -C, the first file of its -c is the main one. */
static void take_units_files(chk_report *report, chk_sources *sources)
{
    const chk_service *service = &report->service;
    char first[PATH_MAX];
    sources->searches &= !service->skips_search;
    if (sources->extra || !service->files[0])
        return;
    sources->extra = service->files;
    snprintf(first, sizeof first, "%.*s", (int)strcspn(service->files, ","), service->files);
    if (service->skips_search && !sources->replaced)
        sources->replaced = chk_add_file(report, first)->path;
}

static int run(options *o)
{
    int status = CLI_EXIT_USAGE;
    chk_report *report = chk_report_new(o->program);
    if (find_service(report, o)) {
        take_units_files(report, &o->sources);
        chk_begin(report);
        chk_read(report, &o->sources);
        chk_judge(report, o->sources.searches);
        (o->json ? chk_print_json : chk_print_text)(report, stdout);
        status = cli_finish_output();
        status = status ? status : report->errors > 0;
    }
    chk_report_free(report);
    return status;
}

int cli_check(int argc, char **argv)
{
    options o = {.sources = {cli_zeroed((size_t)argc * sizeof(char *)), .searches = true}};
    int status = read_options(argc, argv, &o);
    if (status == PROCEED)
        status = run(&o);
    free(o.sources.candidates);
    return status;
}
