#include "engine.h"

#include "netsnmp/config/file_content.h"
#include "rights.h"
#include "spelling.h"
#include "usm/config/path.h"

#include <strings.h>
#include <unistd.h>

/* The handlers of these tokens have run in the first pass. */
bool chk_read_engine(chk_report *report, const host_line *line)
{
    static const char *const tokens[] = {"engineID", "exactEngineID", "engineIDType", "oldEngineID",
                                         NULL};
    static const char *const switches[] = {"noPersistentLoad", "noPersistentSave", NULL};
    chk_place place = chk_place_of(line);
    if (strcmp(line->type, "snmp") == 0 && chk_is_any(line->token, switches)) {
        if (chk_says_yes(line->text))
            report->saving_stopped = place;
        return true;
    }
    if (strcmp(line->type, report->type) != 0 || !chk_is_any(line->token, tokens))
        return false;
    if (strcasecmp(line->token, "oldEngineID") != 0 || !report->engine_place.file)
        report->engine_place = place;
    report->engine_is_fixed |= !place.file->is_saved;
    return true;
}

static bool path_names(const char *list, const char *folder)
{
    char *copy = cli_need(strdup(list));
    char *rest = NULL;
    bool names = false;
    for (char *item = strtok_r(copy, ":", &rest); item; item = strtok_r(NULL, ":", &rest))
        names |= strcmp(item, folder) == 0 || host_paths_meet(item, folder);
    free(copy);
    return names;
}

/* Saving renames the old file, so the folder counts. snmpd, as root, makes that its user's. */
static const char *obstacle_to_saving(const chk_report *report, const char *folder,
                                      char out[CHK_OBSTACLE_SIZE])
{
    const chk_service *service = &report->service;
    const chk_account *account =
        report->program == CHK_SNMPD ? &service->at_start : &service->at_work;
    bool is_known = account->name[0] && chk_account_can_be_tried(account);
    if (!is_known && (access(folder, W_OK) == 0 || errno != EROFS))
        return NULL;
    return chk_write_obstacle(report, account, folder, out);
}

static const char *cause_of_loss(const chk_report *report, bool searches,
                                 char out[CHK_OBSTACLE_SIZE])
{
    const char *chosen = getenv("SNMPCONFPATH");
    const char *file = getenv("SNMP_PERSISTENT_FILE");
    char folder[PATH_MAX];
    if (!file || !uk_path_beside(file, ".", folder))
        snprintf(folder, sizeof folder, "%s", get_persistent_directory());
    if (!searches)
        return "-C turns the persistent file off";
    if (report->saving_stopped.file)
        return "this line turns the persistent file off";
    if (!chosen || path_names(chosen, folder))
        return obstacle_to_saving(report, folder, out);
    snprintf(out, CHK_OBSTACLE_SIZE, "SNMPCONFPATH leaves out %s", folder);
    return out;
}

static const chk_user *first_login(const chk_report *report)
{
    for (size_t i = 0; i < report->users.count; i++)
        if (chk_admits(report->users.items[i]))
            return report->users.items[i];
    return NULL;
}

void chk_judge_engine(chk_report *report, bool searches)
{
    static const char name_it[] = "'engineID NAME', with a name that no other machine has";
    char buffer[CHK_OBSTACLE_SIZE];
    bool loses_id = !report->engine_is_fixed;
    bool loses_boots = !report->draft.policy.wall_clock;
    const chk_user *user = first_login(report);
    const char *cause = cause_of_loss(report, searches, buffer);
    if (!user || !cause || (!loses_id && !loses_boots))
        return;
    chk_place place = searches && report->saving_stopped.file ? report->saving_stopped
                                                              : (chk_place){user->place.file, 0};
    chk_find(report, place, CHK_WARNING, "%s will not outlive a restart, as %s; add %s%s%s",
             !loses_boots ? "the engine ID"
             : loses_id   ? "the engine ID and boots"
                          : "the engine's boots",
             cause, loses_boots ? "'usmkitOwnClock wall'" : "",
             loses_boots && loses_id ? " and " : "", loses_id ? name_it : "");
}
