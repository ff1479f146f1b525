/* usmkit status: tells which running programs have the module in charge. */
#include "base/memory.h"
#include "command.h"
#include "survey.h"
#include "text.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char usage[] =
    "Usage: usmkit status [--json] [PID|UNIT...]\n\n"
    "Lists the running programs that have Net-SNMP loaded, or only the processes and\n"
    "systemd units that you name. It sends no packet and shows no secret. Run it as\n"
    "root.\n\n"
    "  active   usmkit handles its SNMPv3; its restrictions and counters follow\n"
    "  stale    it runs other code than is installed, and needs a restart\n"
    "  stock    usmkit is not in charge, so no usmkit line has any effect\n"
    "  unknown  it could not be read\n\n"
    "  --json   print one JSON object on a line for each program\n\n"
    "The exit status is 0 if all that it lists are active, 1 if one is not or nothing\n"
    "was found, and 2 for bad usage.\n\n"
    "Example: usmkit status snmpd snmptrapd\n";

enum { JSON = UCHAR_MAX + 1, PROCEED = -1 };

static bool read_target(const char *word, st_target *target)
{
    static const char unit_letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                       "0123456789:-_.\\@";
    if (!word[strspn(word, "0123456789")]) {
        unsigned long number = strtoul(word, NULL, 10);
        target->pid = number <= INT_MAX ? (pid_t)number : 0;
        return target->pid > 0;
    }
    const char *dot = strrchr(word, '.');
    bool has_type = dot && (strcmp(dot, ".service") == 0 || strcmp(dot, ".scope") == 0);
    return !word[strspn(word, unit_letters)] &&
           snprintf(target->unit, sizeof target->unit, "%s%s", word, has_type ? "" : ".service") <
               (int)sizeof target->unit;
}

static int read_options(int argc, char **argv, st_survey *survey, bool *json)
{
    static const struct option words[] = {
        {"json", no_argument, NULL, JSON}, {"help", no_argument, NULL, 'h'}, {0}};
    for (int option; (option = getopt_long(argc, argv, ":h", words, NULL)) != -1;) {
        if (option == 'h') {
            fputs(usage, stdout);
            return cli_finish_output();
        }
        if (option != JSON) {
            cli_bad_option("status", option, argv);
            return CLI_EXIT_USAGE;
        }
        *json = true;
    }
    for (int i = optind; i < argc; i++) {
        if (!read_target(argv[i], &survey->targets[survey->target_count++])) {
            cli_error("'%s' is neither a PID nor the name of a unit; see 'usmkit status --help'",
                      argv[i]);
            return CLI_EXIT_USAGE;
        }
    }
    return PROCEED;
}

static bool read_installed(st_build *build)
{
    char path[PATH_MAX];
    if (!cli_locate("../plugin/" USMKIT_MODULE_NAME, USMKIT_MODULE_NAME, path))
        return false;
    FILE *file = fopen(path, "re");
    bool is_read = file && fread(build, sizeof *build, 1, file) == 1;
    if (!is_read)
        cli_error("cannot read %s: %s", path, file ? "it is cut short" : strerror(errno));
    if (file)
        fclose(file);
    return is_read;
}

static void tell_of_missing(const st_target *target, FILE *out)
{
    if (target->pid)
        fprintf(out, "usmkit: process %d %s\n", target->pid,
                target->is_running ? "has no Net-SNMP loaded" : "was not found");
    else
        fprintf(out, "usmkit: no process of %s %s\n", target->unit,
                target->is_running ? "has Net-SNMP loaded" : "was found");
}

static void tell_of_gaps(const st_survey *survey, FILE *out)
{
    for (size_t i = 0; i < survey->target_count; i++)
        if (!survey->targets[i].has_row)
            tell_of_missing(&survey->targets[i], out);
    if (!survey->target_count && json_array_size(survey->rows) == 0)
        fputs("usmkit: found no process that has Net-SNMP loaded\n", out);
    if (survey->closed)
        fprintf(out,
                "usmkit: this user may not look at %zu other process%s; that takes root, with "
                "CAP_SYS_PTRACE\n",
                survey->closed, survey->closed == 1 ? "" : "es");
    if (access("/proc/1/status", R_OK) != 0)
        fputs("usmkit: /proc hides other users' processes from this user\n", out);
}

static int report(const st_survey *survey, bool json)
{
    const size_t count = json_array_size(survey->rows);
    size_t missing = 0;
    for (size_t i = 0; i < survey->target_count; i++)
        missing += !survey->targets[i].has_row;
    bool is_well = count > 0 && missing == 0;
    for (size_t i = 0; i < count; i++)
        is_well &= st_row_state(json_array_get(survey->rows, i)) == ST_ACTIVE;

    if (!json)
        st_print_summary(survey->rows, is_well, missing, survey->closed);
    tell_of_gaps(survey, json ? stderr : stdout);
    for (size_t i = 0; i < count; i++) {
        if (json) {
            json_dumpf(json_array_get(survey->rows, i), stdout, JSON_COMPACT | JSON_ENSURE_ASCII);
            putchar('\n');
        } else {
            st_print_row(json_array_get(survey->rows, i));
        }
    }
    int status = cli_finish_output();
    return status ? status : !is_well;
}

static int run(st_survey *survey, bool json)
{
    if (!read_installed(&survey->installed))
        return CLI_EXIT_USAGE;
    if (!st_survey_run(survey)) {
        cli_error("cannot read /proc: %s", strerror(errno));
        return CLI_EXIT_USAGE;
    }
    int status = report(survey, json);
    json_decref(survey->rows);
    return status;
}

int cli_status(int argc, char **argv)
{
    st_survey survey = {.targets = cli_zeroed((size_t)argc * sizeof(st_target))};
    bool json = false;
    int status = read_options(argc, argv, &survey, &json);
    if (status == PROCEED)
        status = run(&survey, json);
    free(survey.targets);
    return status;
}
