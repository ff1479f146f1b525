#include "report.h"

#include "library.h"
#include "netsnmp/tables/user_table.h"

#include <stdarg.h>

void *chk_append(chk_list *list, size_t size)
{
    if ((list->count & (list->count - 1)) == 0)
        list->items = cli_need(realloc(list->items, (2 * list->count + 1) * sizeof *list->items));
    return list->items[list->count++] = cli_zeroed(size);
}

static void clear(chk_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
}

chk_report *chk_report_new(chk_program program)
{
    static const char *const types[] = {"snmpd", "snmptrapd", "snmpapp"};
    chk_report *report = cli_zeroed(sizeof *report);
    report->program = program;
    report->type = types[program];
    uk_policy_init(&report->draft.policy);
    chk_library_start(report->type);
    return report;
}

void chk_report_free(chk_report *report)
{
    chk_library_drop_users();
    clear(&report->files);
    clear(&report->findings);
    clear(&report->users);
    clear(&report->settings);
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
