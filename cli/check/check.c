#include "command.h"
#include "judge.h"
#include "output.h"
#include "read.h"

#include <errno.h>
#include <getopt.h>
#include <sys/stat.h>
#include <unistd.h>

static const char usage[] =
    "Usage: usmkit check snmpd|snmptrapd|snmp [-c FILE]... [--json]\n\n"
    "Reads the files that the program would read, and prints the SNMPv3 users and policy that\n"
    "would be in force, and what is wrong. 'snmp' stands for the clients. It changes nothing.\n\n"
    "  -c FILE       read FILE in place of the main file, such as /etc/snmp/snmpd.conf\n"
    "  --as PATH     read the files of -c in place of PATH instead\n"
    "  --also LIST   read these comma-separated files last, as the daemon's own -c does\n"
    "  -C            read only the files that are named here, as with the daemon's own -C\n"
    "  --json        one JSON object in place of the text\n\n"
    "Exit status: 0 if there is no error, 1 if there is, 2 for bad usage.\n\n"
    "Example: usmkit check snmpd && systemctl reload snmpd\n";

enum { JSON = 256, AS, ALSO, PROCEED = -1 };

typedef struct {
    chk_program program;
    chk_sources sources;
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
                                          {"help", no_argument, NULL, 'h'},
                                          {0}};
    chk_sources *sources = &o->sources;
    for (int option; (option = getopt_long(argc, argv, ":hc:C", words, NULL)) != -1;) {
        const char **single = option == AS ? &sources->replaced : &sources->extra;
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
        if ((option == AS || option == ALSO) && (*single || !*optarg)) {
            cli_error("--as and --also each take one value, once");
            return CLI_EXIT_USAGE;
        }
        if (option == 'c')
            sources->candidates[sources->candidate_count++] = optarg;
        else if (option == AS || option == ALSO)
            *single = optarg;
        sources->searches &= option != 'C';
        o->json |= option == JSON;
    }
    return read_program(argc - optind, argv + optind, &o->program) && is_complete(sources)
               ? PROCEED
               : CLI_EXIT_USAGE;
}

int cli_check(int argc, char **argv)
{
    options o = {.sources = {cli_zeroed((size_t)argc * sizeof(char *)), .searches = true}};
    int status = read_options(argc, argv, &o);
    if (status == PROCEED) {
        chk_report *report = chk_report_new(o.program);
        chk_read(report, &o.sources);
        chk_judge(report);
        (o.json ? chk_print_json : chk_print_text)(report, stdout);
        status = cli_finish_output();
        status = status ? status : report->errors > 0;
        chk_report_free(report);
    }
    free(o.sources.candidates);
    return status;
}
