#include "service.h"

#include "base/memory.h"
#include "netsnmp/config/file_content.h"
#include "syntax.h"
#include "usm/config/path.h"

#include <getopt.h>
#include <glob.h>
#include <stdlib.h>

/* From the range that systemd keeps for DynamicUser=, so it owns nothing of the machine's. */
static const char dynamic_user[] = "65519";

static void note_flaw(chk_service *service, const chk_directive *at, const char *what,
                      const char *why)
{
    service->flawed = at;
    snprintf(service->flaw, sizeof service->flaw, "%s: %s", what, why);
}

static void read_environment_files(chk_service *service, const chk_directive *at)
{
    bool is_optional = at->value[0] == '-';
    glob_t found = {0};
    glob(at->value + is_optional, GLOB_NOCHECK, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        host_content content;
        int failure = host_content_read(found.gl_pathv[i], &content);
        if (failure && !(is_optional && uk_path_is_absent(failure)))
            note_flaw(service, at, found.gl_pathv[i], strerror(failure));
        if (failure)
            continue;
        content.text[content.len] = '\0';
        chk_split_assignments(content.text, &service->variables);
        host_content_free(&content);
    }
    globfree(&found);
}

static void read_environment(chk_service *service)
{
    size_t position = 0;
    chk_unit_words(&service->unit, "Environment", &service->variables);
    for (const chk_directive *at;
         (at = chk_unit_next(&service->unit, "EnvironmentFile", &position));)
        read_environment_files(service, at);
}

static void join_groups(const chk_service *service, chk_account *account)
{
    chk_list groups = {0};
    gid_t gid = 0;
    chk_unit_words(&service->unit, "SupplementaryGroups", &groups);
    for (size_t i = 0; i < groups.count; i++)
        if (chk_group_find(groups.items[i], &gid))
            chk_account_join(account, gid);
    chk_clear(&groups);
}

static bool has_own_user(const chk_unit *unit)
{
    const char *command = chk_unit_value(unit, "ExecStart");
    bool stays_root = strcspn(command, "+!") < strspn(command, "@-:+!") && !strstr(command, "!!");
    return !stays_root && (chk_unit_last(unit, "User") || chk_unit_says_yes(unit, "DynamicUser"));
}

static void read_account(chk_service *service)
{
    const chk_unit *unit = &service->unit;
    chk_account *account = &service->at_start;
    const char *group = chk_unit_value(unit, "Group");
    const char *user = has_own_user(unit) ? chk_unit_value(unit, "User") : "0";
    bool exists = chk_account_find(account, user, group);
    if (!exists && chk_unit_says_yes(unit, "DynamicUser")) {
        chk_account_find(account, dynamic_user, "");
        snprintf(account->name, sizeof account->name, "the dynamic user");
    } else if (!exists) {
        note_flaw(service, chk_unit_last(unit, *user && *user != '0' ? "User" : "Group"),
                  "the service cannot start", "its user or group does not exist");
    }
    join_groups(service, account);
}

static void add_files(chk_service *service, char *list)
{
    const char *folder = chk_unit_value(&service->unit, "WorkingDirectory");
    char *rest = NULL;
    for (char *path = strtok_r(list + (*list == '-'), ",", &rest); path;
         path = strtok_r(NULL, ",", &rest)) {
        size_t len = strlen(service->files);
        snprintf(service->files + len, sizeof service->files - len, "%s%s%s%s", len ? "," : "",
                 *path == '/' ? "" : folder + (*folder == '-'), *path == '/' ? "" : "/", path);
    }
}

static void take_option(chk_service *service, int option)
{
    service->skips_search |= option == 'C';
    if (option == 'c')
        add_files(service, optarg);
    else if (option == 'u' || option == 'g')
        snprintf(option == 'u' ? service->user : service->group, LOGIN_NAME_MAX, "%s", optarg);
    else if (option == '-')
        chk_append_text(&service->lines, optarg);
    else if (option == 'm' || option == 'M')
        sprintf(chk_append(&service->variables, sizeof "MIBDIRS=" + strlen(optarg)), "%s=%s",
                option == 'm' ? "MIBS" : "MIBDIRS", optarg);
}

/* The daemon may stand behind a launcher, such as `usmkit run`. */
static void read_command(chk_service *service, const char *daemon)
{
    const char *letters = strcmp(daemon, "snmpd") == 0 ? "-:c:CD::g:I:l:L:m:M:n:p:P:S:u:x:Y:-:"
                                                       : "-:c:CD::F:g:I:L:m:M:o:O:p:u:x:-:";
    chk_list words = {0};
    chk_split_command(chk_unit_value(&service->unit, "ExecStart"), &service->variables, &words);
    size_t first = 0;
    while (first < words.count && strcmp(uk_path_name(words.items[first]), daemon) != 0)
        first++;
    char **argv = cli_zeroed((words.count + 1) * sizeof *argv);
    int argc = 0;
    while (first < words.count)
        argv[argc++] = words.items[first++];
    optind = 0;
    for (int option; argc && (option = getopt(argc, argv, letters)) != -1;)
        take_option(service, option);
    free(argv);
    chk_clear_texts(&words);
}

bool chk_service_load(chk_service *service, const char *unit, const char *daemon)
{
    if (!chk_unit_load(&service->unit, unit))
        return false;
    read_environment(service);
    read_account(service);
    if (daemon)
        read_command(service, daemon);
    return true;
}

void chk_service_clear(chk_service *service)
{
    chk_unit_clear(&service->unit);
    chk_clear_texts(&service->variables);
    chk_clear_texts(&service->lines);
    memset(service, 0, sizeof *service);
}

bool chk_service_choose(chk_service *service, const char *user, bool drops)
{
    if (!chk_account_find(&service->at_work, user, ""))
        return false;
    join_groups(service, &service->at_work);
    service->is_chosen = true;
    if (!drops || has_own_user(&service->unit))
        service->at_start = service->at_work;
    else if (!service->unit.name[0])
        chk_account_find(&service->at_start, "0", "");
    return true;
}

void chk_service_enter(const chk_service *service)
{
    /* systemd gives a home only to a unit that names its user. */
    if (service->at_start.uid != 0 || has_own_user(&service->unit))
        setenv("HOME", service->at_start.home, 1);
    else if (service->unit.name[0])
        unsetenv("HOME");
    for (size_t i = 0; i < service->variables.count; i++) {
        char *value = cli_need(strdup(service->variables.items[i]));
        char *name = strsep(&value, "=");
        if (value)
            setenv(name, value, 1);
        free(name);
    }
}

/* A daemon changes its group only for -g, and only snmpd joins its user's other groups. */
bool chk_service_drop_privileges(chk_service *service, bool is_agent)
{
    chk_account *account = &service->at_work;
    if (service->is_chosen)
        return true;
    *account = service->at_start;
    if (account->uid != 0 || !service->user[0])
        return true;
    if (!chk_account_find(account, service->user, service->group))
        return false;
    account->gid = service->group[0] ? account->gid : service->at_start.gid;
    if (!is_agent) {
        account->group_count = 0;
        if (!service->group[0])
            join_groups(service, account);
    }
    return true;
}
