#include "report.h"

#include "library.h"
#include "netsnmp/tables/user_table.h"
#include "usm/base/text.h"

#include <stdarg.h>

chk_report *chk_report_new(chk_program program)
{
    static const char *const types[] = {"snmpd", "snmptrapd", "snmpapp"};
    chk_report *report = cli_zeroed(sizeof *report);
    report->program = program;
    report->type = types[program];
    uk_policy_init(&report->draft.policy);
    return report;
}

void chk_report_free(chk_report *report)
{
    chk_library_forget();
    chk_clear(&report->files);
    chk_clear(&report->findings);
    chk_clear(&report->users);
    chk_clear(&report->settings);
    chk_clear(&report->needs);
    for (size_t i = 0; i < report->peers.count; i++) {
        chk_peer *peer = report->peers.items[i];
        uk_policy_clear(&peer->policy);
        uk_directory_clear(&peer->users);
    }
    chk_clear(&report->peers);
    chk_clear(&report->sessions);
    chk_clear(&report->rules);
    chk_clear(&report->views);
    chk_clear(&report->communities);
    cli_map_clear(&report->names);
    chk_service_clear(&report->service);
    uk_policy_clear(&report->draft.policy);
    uk_directory_clear(&report->draft.users);
    uk_directory_clear(&report->draft.client_users);
    uk_directory_clear(&report->default_users);
    cli_map_clear(&report->grants);
    uk_key_cache_wipe(&report->keys);
    hc_wipe(report, sizeof *report);
    free(report);
}

uk_user_view chk_view(const chk_user *user)
{
    return user->hosted ? host_user_view(user->hosted) : user->own->is;
}

bool chk_admits(const chk_user *user)
{
    return user->state == CHK_IN_FORCE || user->state == CHK_PARTLY_HIDDEN;
}

bool chk_is_own_engine(const chk_report *report, uk_span engine)
{
    return uk_span_equal(engine, (uk_span){report->engine, report->engine_len});
}

chk_file *chk_add_file(chk_report *report, const char *path)
{
    chk_file *file = chk_append(&report->files, sizeof *file + strlen(path) + 1);
    file->position = report->files.count;
    memcpy(file->path, path, strlen(path) + 1);
    return file;
}

chk_place chk_place_of(const host_line *line)
{
    if (line->file->is_folder)
        line = line->file->named;
    return (chk_place){line->file->notes, line->number};
}

void chk_find(chk_report *report, chk_place place, chk_severity severity, const char *format, ...)
{
    char text[3 * PATH_MAX];
    va_list args;
    va_start(args, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.*): it misses va_start in all but its first file */
    vsnprintf(text, sizeof text, format, args);
    va_end(args);

    chk_finding *finding = chk_append(&report->findings, sizeof *finding + strlen(text) + 1);
    finding->place = place;
    finding->position = report->findings.count;
    finding->severity = severity;
    memcpy(finding->text, text, strlen(text) + 1);
    report->errors += severity == CHK_ERROR;
}

void chk_say(chk_report *report, const chk_user *user, chk_severity severity, const char *format,
             ...)
{
    char name[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    char text[2 * PATH_MAX];
    va_list args;
    va_start(args, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.*): it misses va_start in all but its first file */
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    chk_find(report, user->place, severity, "%suser \"%s\" %s",
             user->place.file->is_saved ? "saved " : "",
             uk_escape(chk_view(user).name, name, sizeof name), text);
}

void chk_note_secret(chk_report *report, chk_place place)
{
    if (place.file->is_public)
        chk_find(report, place, CHK_WARNING,
                 "this file holds a secret and is world-readable; run chmod o-r on it");
    place.file->is_public = false;
}

void chk_note_name(chk_report *report, uk_span name)
{
    if (!cli_map_find(&report->names, name))
        cli_map_add(&report->names, name, sizeof(cli_entry));
}

static int compare(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int compare_findings(const void *left, const void *right)
{
    const chk_finding *a = *(void *const *)left;
    const chk_finding *b = *(void *const *)right;
    int order = compare(a->place.file->position, b->place.file->position);
    order = order ? order : compare(a->place.line, b->place.line);
    return order ? order : compare(a->position, b->position);
}

void chk_sort_findings(chk_report *report)
{
    if (report->findings.count)
        qsort(report->findings.items, report->findings.count, sizeof(void *), compare_findings);
}
