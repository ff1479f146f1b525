#include "engine.h"

#include "netsnmp/config/file_content.h"
#include "rights.h"
#include "spelling.h"
#include "usm/config/path.h"

#include <strings.h>
#include <unistd.h>

/* noPersistentSave makes Net-SNMP append to the file. 5.9.3 then fails on the second oldEngineID.
 */
static bool stops_saving(const char *token)
{
    return strcasecmp(token, "noPersistentLoad") == 0 ||
           (strcasecmp(token, "noPersistentSave") == 0 &&
            strverscmp(netsnmp_get_version(), "5.9.4") < 0);
}

/* The handlers of these tokens have run in the first pass. */
bool chk_read_engine(chk_report *report, const host_line *line)
{
    static const char *const tokens[] = {"engineID", "exactEngineID", "engineIDType", "oldEngineID",
                                         NULL};
    chk_place place = chk_place_of(line);
    if (strcmp(line->type, "snmp") == 0 && stops_saving(line->token)) {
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

static void find_saved_file(const chk_report *report, char path[PATH_MAX])
{
    const char *chosen = getenv("SNMP_PERSISTENT_FILE");
    if (chosen)
        snprintf(path, PATH_MAX, "%s", chosen);
    else
        snprintf(path, PATH_MAX, "%s/%s.conf", get_persistent_directory(), report->type);
}

void chk_note_tried_file(chk_report *report, const char *path)
{
    char saved[PATH_MAX];
    find_saved_file(report, saved);
    report->reads_saved_file |= host_paths_would_meet(path, saved);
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
    char file[PATH_MAX];
    char folder[PATH_MAX];
    find_saved_file(report, file);
    if (report->saving_stopped.file)
        return "this line keeps Net-SNMP from saving its state";
    if (!report->reads_saved_file) {
        snprintf(out, CHK_OBSTACLE_SIZE, "%s %s",
                 searches ? "the search path (SNMPCONFPATH) leaves out"
                          : "-C keeps it from reading",
                 file);
        return out;
    }
    snprintf(folder, sizeof folder, "%.*s", (int)(uk_path_name(file) - file), file);
    return obstacle_to_saving(report, folder, out);
}

static const chk_user *first_login(const chk_report *report)
{
    for (size_t i = 0; i < report->users.count; i++)
        if (chk_admits(report->users.items[i]))
            return report->users.items[i];
    return NULL;
}

/* Net-SNMP takes any text for its own ID. One that does not fit our buffer has the length 0. */
static void judge_length(chk_report *report)
{
    if (report->engine_place.file && (report->engine_len == 0 || report->engine_len > 32))
        chk_find(report, report->engine_place,
                 report->program == CHK_SNMPD ? CHK_ERROR : CHK_WARNING,
                 "other programs refuse an engine ID of over 32 octets; give engineID a text of at "
                 "most 27 characters");
}

void chk_judge_engine(chk_report *report, bool searches)
{
    static const char name_it[] = "'engineID TEXT', with a text that no other machine uses";
    char buffer[CHK_OBSTACLE_SIZE];
    bool loses_id = !report->engine_is_fixed;
    bool loses_boots = !report->draft.policy.wall_clock;
    const chk_user *user = first_login(report);
    const char *cause = cause_of_loss(report, searches, buffer);
    if (user)
        judge_length(report);
    if (!user || !cause || (!loses_id && !loses_boots))
        return;
    chk_place place =
        report->saving_stopped.file ? report->saving_stopped : (chk_place){user->place.file, 0};
    chk_find(report, place, CHK_WARNING, "%s will not outlive a restart, as %s; add %s%s%s",
             !loses_boots ? "the engine ID"
             : loses_id   ? "the engine ID and snmpEngineBoots"
                          : "snmpEngineBoots",
             cause, loses_boots ? "'usmkitOwnClock wall'" : "",
             loses_boots && loses_id ? " and " : "", loses_id ? name_it : "");
}
