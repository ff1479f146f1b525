#include "rights.h"

#include "netsnmp/config/file_content.h"
#include "usm/config/path.h"

#include <fcntl.h>
#include <strings.h>
#include <unistd.h>

typedef struct {
    chk_need need;
    char path[];
} noted_need;

static const char *name_of(const chk_account *account)
{
    return account->name[0] ? account->name : "this user";
}

static const char *obstacle(const chk_account *account, const char *path, int mode,
                            char out[CHK_OBSTACLE_SIZE])
{
    char folder[PATH_MAX];
    int failure = chk_account_access(account, path, mode);
    if (!failure || uk_path_is_absent(failure))
        return NULL;
    bool is_shut_out = failure == EACCES && chk_account_closed_folder(account, path, folder);
    snprintf(out, CHK_OBSTACLE_SIZE, "%s cannot %s %s (%s%s)", name_of(account),
             mode & W_OK ? "write" : "read", path, is_shut_out ? "no entry to " : strerror(failure),
             is_shut_out ? folder : "");
    return out;
}

const char *chk_read_obstacle(const chk_report *report, const char *path,
                              char out[CHK_OBSTACLE_SIZE])
{
    return obstacle(&report->service.at_work, path, R_OK, out);
}

const char *chk_write_obstacle(const chk_report *report, const chk_account *account,
                               const char *path, char out[CHK_OBSTACLE_SIZE])
{
    char folder[PATH_MAX];
    const chk_directive *barrier = chk_service_write_barrier(&report->service, path);
    if (barrier) {
        snprintf(out, CHK_OBSTACLE_SIZE, "%s= at %s:%lu makes %s read-only (see ReadWritePaths=)",
                 barrier->key, barrier->file, barrier->line, path);
        return out;
    }
    if (access(path, F_OK) == 0 || !uk_path_beside(path, "", folder))
        return obstacle(account, path, W_OK, out);
    return obstacle(account, folder, W_OK | X_OK, out);
}

bool chk_start_can_read(const chk_report *report, const char *path)
{
    const chk_account *account = &report->service.at_start;
    return account->uid == 0 || chk_account_access(account, path, R_OK) == 0;
}

void chk_need_readable(chk_report *report, chk_need need)
{
    size_t size = strlen(need.path) + 1;
    noted_need *noted = chk_append(&report->needs, sizeof *noted + size);
    noted->need = need;
    noted->need.path = memcpy(noted->path, need.path, size);
}

bool chk_stages_neighbours(const chk_file *file)
{
    char here[PATH_MAX];
    char there[PATH_MAX];
    return file->is_staged &&
           !(uk_path_beside(file->path, ".", here) && file->stands_for &&
             uk_path_beside(file->stands_for, ".", there) && host_paths_meet(here, there));
}

/* Through its descriptor a file is reached without its folders. Installing may yet mend it. */
static void judge_staged(chk_report *report, const chk_need *need)
{
    const chk_account *account = &report->service.at_work;
    char path[32];
    int fd = open(need->path, O_PATH | O_CLOEXEC);
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    if (chk_account_access(account, path, R_OK) == EACCES)
        chk_find(report, need->place, report->service.is_chosen ? need->severity : CHK_WARNING,
                 "%s cannot read %s; install it with another owner or mode", name_of(account),
                 need->path);
    if (fd >= 0)
        close(fd);
}

static void judge_need(chk_report *report, const chk_need *need)
{
    char why[CHK_OBSTACLE_SIZE];
    if (need->is_staged)
        judge_staged(report, need);
    else if (obstacle(&report->service.at_start, need->path, R_OK, why))
        chk_find(report, need->place, need->severity, "%s, so %s", why, need->loss);
    else if (!need->is_saved && chk_read_obstacle(report, need->path, why))
        chk_find(report, need->place, need->severity,
                 "%s, so a reload will not see it; only a start reads it as root", why);
}

bool chk_read_identity(chk_report *report, const host_line *line)
{
    bool is_user = strcasecmp(line->token, "agentuser") == 0;
    if (!is_user && strcasecmp(line->token, "agentgroup") != 0)
        return false;
    chk_service *service = &report->service;
    chk_account account;
    const char *name = line->text + (line->text[0] == '#');
    if (is_user ? chk_account_find(&account, name, "") : chk_group_find(name, &account.gid))
        snprintf(is_user ? service->user : service->group, LOGIN_NAME_MAX, "%s", name);
    else
        chk_find(report, chk_place_of(line), CHK_WARNING,
                 "there is no such %s, so Net-SNMP drops this line", is_user ? "user" : "group");
    return true;
}

chk_place chk_place_in_unit(chk_report *report, const chk_directive *directive)
{
    const chk_list *files = &report->service.unit.files;
    if (directive)
        return (chk_place){chk_add_file(report, directive->file), directive->line};
    return (chk_place){
        files->count ? chk_add_file(report, files->items[0]) : report->files.items[0], 0};
}

void chk_judge_rights(chk_report *report)
{
    chk_service *service = &report->service;
    const chk_unit *unit = &service->unit;
    if (unit->unread)
        chk_find(report, (chk_place){chk_add_file(report, unit->unread), 0}, CHK_WARNING,
                 "not checked: %s", strerror(unit->failure));
    if (service->flawed)
        chk_find(report, chk_place_in_unit(report, service->flawed), CHK_ERROR, "%s",
                 service->flaw);
    if (!chk_service_drop_privileges(service, report->program == CHK_SNMPD))
        chk_find(report, chk_place_in_unit(report, chk_unit_last(unit, "ExecStart")), CHK_ERROR,
                 "the daemon cannot start, as its user or group does not exist");
    if (!chk_account_can_be_tried(&service->at_work)) {
        chk_find(report, chk_place_in_unit(report, NULL), CHK_WARNING,
                 "not checked: which files %s may read and write; run this command as root",
                 service->at_work.name);
        return;
    }
    for (size_t i = 0; i < report->needs.count; i++)
        judge_need(report, &((noted_need *)report->needs.items[i])->need);
}
