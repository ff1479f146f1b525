#include "read.h"

#include "bans.h"
#include "engine.h"
#include "hosts.h"
#include "library.h"
#include "lines.h"
#include "netsnmp/config/file_content.h"
#include "rights.h"
#include "service/credentials.h"
#include "service/syntax.h"
#include "spelling.h"
#include "usm/config/path.h"

#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

typedef enum { SURVEY, BEFORE_MIBS, MAIN_PASS } pass;

typedef struct {
    chk_report *report;
    chk_sources *sources;
    pass pass;
    const char *main_type;
    char main_path[PATH_MAX];
    bool has_main;
    bool reaches_replaced; /* the file of --as is one that the program reads */
    enum { DUE, UNDER_WAY, DONE } candidates;
    const char *candidate;  /* the one under way */
    const char *credential; /* the source of the one under way */
    chk_list folders;       /* of the search path */
    bool is_among_hosts;
} reader;

static bool is_main_name(const reader *r, const host_file *file)
{
    char name[32];
    const char *slash = strrchr(file->path, '/');
    snprintf(name, sizeof name, "/%s.conf", r->main_type);
    return !file->named && !file->is_saved && slash && strcmp(slash, name) == 0;
}

/* snmp.conf is tried in every folder of the search path. */
static void note_folder(reader *r, const host_file *file)
{
    const char *slash = strrchr(file->path, '/');
    if (!file->named && slash && strcmp(slash, "/snmp.conf") == 0 && !r->is_among_hosts)
        chk_append_text(&r->folders, file->path)[slash - file->path] = '\0';
}

/* Finds the main file. A file of -c that the program reads anyway stands in for nothing. */
static void survey(reader *r, const host_file *file)
{
    chk_sources *sources = r->sources;
    bool exists = access(file->path, F_OK) == 0;
    if (is_main_name(r, file) && !r->has_main && (exists || !r->main_path[0])) {
        snprintf(r->main_path, sizeof r->main_path, "%s", file->path);
        r->has_main = exists;
    }
    note_folder(r, file);
    r->reaches_replaced |= host_paths_meet(file->path, sources->replaced);
    size_t kept = 0;
    for (size_t i = 0; i < sources->candidate_count; i++)
        if (sources->replaced || !host_paths_meet(file->path, sources->candidates[i]))
            sources->candidates[kept++] = sources->candidates[i];
    sources->candidate_count = kept;
}

static const char *replaced_path(const reader *r)
{
    return r->sources->replaced ? r->sources->replaced : r->main_path;
}

static void read_candidates(host_walk *walk, const char *type)
{
    reader *r = walk->context;
    if (r->candidates != DUE)
        return;
    r->candidates = UNDER_WAY;
    type = chk_peer_of_path(r->report, replaced_path(r)) ? "snmp" : type;
    for (size_t i = 0; i < r->sources->candidate_count; i++) {
        r->candidate = r->sources->candidates[i];
        host_walk_file(walk, r->candidate, type);
    }
    r->candidates = DONE;
}

static bool is_replaced(const reader *r, const host_file *file)
{
    return r->sources->candidate_count > 0 && file->path != r->candidate &&
           (strcmp(file->path, replaced_path(r)) == 0 ||
            host_paths_meet(file->path, replaced_path(r)));
}

/* What a file of -c includes, and is not beside it, may be beside the file that it stands for. */
static bool follow_elsewhere(host_walk *walk, const host_file *file)
{
    const reader *r = walk->context;
    const host_line *named = file->named;
    if (!named || named->file->path != r->candidate || file->is_folder || named->text[0] == '/' ||
        !uk_path_is_absent(file->failure) || !replaced_path(r)[0])
        return false;
    host_file installed = {replaced_path(r), named->type, named, .notes = named->file->notes};
    host_line line = *named;
    line.file = &installed;
    host_walk_line(walk, &line);
    return true;
}

/* A config file may be one of the unit's credentials. The next start copies it from its source. */
static bool follow_credential(host_walk *walk, const host_file *file)
{
    reader *r = walk->context;
    const chk_unit *unit = &r->report->service.unit;
    char source[PATH_MAX];
    if (r->credential || file->is_folder || file->path[0] != '/' || getenv("CREDENTIALS_DIRECTORY"))
        return false;
    chk_credential kind = chk_credential_find(unit, file->path, source);
    bool is_in_file = kind == CHK_CREDENTIAL_IN_FILE;
    if (is_in_file) {
        r->credential = source;
        host_walk_file(walk, source, file->type);
        r->credential = NULL;
    }
    if (kind != CHK_NO_CREDENTIAL && r->pass == MAIN_PASS &&
        (!is_in_file || chk_credential_is_stale(unit, file->path, source))) {
        r->report->is_incomplete |= !is_in_file;
        chk_find(r->report, (chk_place){chk_add_file(r->report, file->path), 0}, CHK_WARNING, "%s",
                 is_in_file ? "its source has changed since the service started; restart it, as a "
                              "reload reads no credential"
                            : "not checked: this credential is encrypted, or set in the unit");
    }
    hc_wipe(source, sizeof source);
    return kind != CHK_NO_CREDENTIAL;
}

static void report_failure(reader *r, const host_file *file)
{
    chk_report *report = r->report;
    const char *why = strerror(file->failure);
    bool counts = file->path == r->credential || !uk_path_is_absent(file->failure);
    report->is_incomplete |= file->named || counts;
    if (file->named) {
        chk_find(report, chk_place_of(file->named), CHK_ERROR, "cannot read %s: %s%s", file->path,
                 why,
                 strpbrk(file->named->text, " \t\r\"'")
                     ? "; quotes, a comment, and spaces or a carriage return at the end count as "
                       "part of the name"
                     : "");
    } else if (counts) {
        /* A client runs as the same user, and cannot read it either. */
        bool is_client = report->program == CHK_CLIENT;
        if (!is_client || access(file->path, F_OK) == 0)
            chk_find(report, (chk_place){chk_add_file(report, file->path), 0},
                     is_client ? CHK_WARNING : CHK_ERROR, "not checked: %s", why);
    }
}

static bool is_staged(const reader *r, const host_file *file)
{
    const host_line *named = file->named;
    const chk_file *parent = named ? named->file->notes : NULL;
    if (file->path == r->candidate)
        return replaced_path(r)[0];
    return parent && named->text[0] != '/' && strcmp(named->file->path, parent->path) == 0 &&
           chk_stages_neighbours(parent);
}

static chk_peer *peer_of(const reader *r, const host_file *file)
{
    if (file->named)
        return ((const chk_file *)file->named->file->notes)->peer;
    if (file->path == r->candidate)
        return chk_peer_of_path(r->report, replaced_path(r));
    return r->is_among_hosts ? chk_peer_of_path(r->report, file->path) : NULL;
}

/* Returns whether Net-SNMP reads this file of a host's. */
static bool is_read_for_host(chk_report *report, const host_file *file, chk_file *record)
{
    const char *why = report->skips_hosts ? "dontLoadHostConfig is set"
                      : !chk_peer_is_looked_up(record->peer)
                          ? "a host's name may have only letters, digits, dots and hyphens"
                          : NULL;
    if (why && chk_file_matters(report, file))
        chk_find(report, (chk_place){record, 0}, CHK_WARNING,
                 "Net-SNMP never reads this file, as %s", why);
    return !why;
}

/* Returns whether its lines count. */
static bool open_file(reader *r, host_file *file)
{
    struct stat status;
    chk_report *report = r->report;
    chk_file *record = chk_add_file(report, file->path);
    record->is_saved = file->is_saved;
    record->is_credential = file->path == r->credential;
    record->is_staged = is_staged(r, file);
    record->is_public = stat(file->path, &status) == 0 && (status.st_mode & S_IROTH);
    if (file->path == r->candidate && record->is_staged)
        record->stands_for = replaced_path(r);
    record->peer = peer_of(r, file);
    file->notes = record;
    if (record->peer && !file->named && !is_read_for_host(report, file, record))
        return false;

    bool matters = file->is_folder || chk_file_matters(report, file);
    if (!record->is_credential)
        chk_need_readable(
            report,
            (chk_need){file->named ? chk_place_of(file->named) : (chk_place){record, 0}, file->path,
                       "its lines have no effect", matters ? CHK_ERROR : CHK_WARNING,
                       record->is_staged, file->is_saved});
    bool counts =
        record->is_staged || record->is_credential || chk_start_can_read(report, file->path);
    record->was_read = counts && !file->is_folder;
    counts = counts && (file->is_folder || chk_check_encoding(report, file));
    report->is_incomplete |= matters && !counts;
    return counts;
}

static bool on_file(host_walk *walk, host_file *file)
{
    reader *r = walk->context;
    if (r->pass == SURVEY) {
        survey(r, file);
        return !follow_credential(walk, file);
    }
    if (r->pass == MAIN_PASS)
        chk_note_tried_file(r->report, file->path);
    if (is_replaced(r, file)) {
        if (r->candidates == UNDER_WAY && r->pass == MAIN_PASS && file->named)
            chk_find(r->report, chk_place_of(file->named), CHK_ERROR,
                     "once it is installed as %s, the file includes itself", file->path);
        read_candidates(walk, file->type);
        return false;
    }
    if (file->is_saved && !file->named && !r->reaches_replaced)
        read_candidates(walk, r->main_type);
    if (follow_elsewhere(walk, file) || follow_credential(walk, file))
        return false;
    if (r->pass == MAIN_PASS && file->failure)
        report_failure(r, file);
    if (r->pass == MAIN_PASS)
        return file->failure || open_file(r, file);
    return r->candidates == UNDER_WAY || file->path == r->credential ||
           chk_start_can_read(r->report, file->path);
}

static void on_line(host_walk *walk, const host_line *line)
{
    reader *r = walk->context;
    if (r->pass == BEFORE_MIBS && line->text[0])
        chk_library_run(line, PREMIB_CONFIG);
    if (r->pass == MAIN_PASS)
        chk_read_line(r->report, line);
}

static void on_dropped(host_walk *walk, const host_line *line, const char *why)
{
    reader *r = walk->context;
    /* Below a [section] for another of Net-SNMP's programs, lines go to the wrong one. */
    bool matters = line->is_include || strncasecmp(line->token, "[snmp", strlen("[snmp")) == 0 ||
                   chk_is_about_v3(line->text);
    if (r->pass == MAIN_PASS)
        chk_find(r->report, chk_place_of(line), matters ? CHK_ERROR : CHK_WARNING, "%s", why);
}

/* The daemon's --TOKEN=VALUE options: before the files in the first pass, and else after. */
static void read_options(host_walk *walk)
{
    static const char *const shared[] = {"persistentDir", "noPersistentLoad", "noPersistentSave",
                                         NULL};
    reader *r = walk->context;
    const chk_service *service = &r->report->service;
    for (size_t i = 0; i < service->lines.count; i++) {
        chk_place place = chk_place_in_unit(r->report, chk_unit_last(&service->unit, "ExecStart"));
        char *token = cli_need(strdup(service->lines.items[i]));
        char *text = token;
        strsep(&text, "=");
        host_file file = {"", .notes = place.file};
        const char *type = chk_is_any(token, shared) ? "snmp" : r->report->type;
        on_line(walk, &(host_line){&file, place.line, type, token, text ? text : "", false});
        hc_wipe(token, strlen(service->lines.items[i]));
        free(token);
    }
}

/* Net-SNMP reads these as a session is opened, so after all the others. */
static void read_hosts(host_walk *walk)
{
    reader *r = walk->context;
    chk_list paths = {0};
    for (size_t i = 0; i < r->folders.count; i++)
        chk_list_peer_files(r->report, r->folders.items[i], &paths);
    r->is_among_hosts = true;
    for (size_t i = 0; i < paths.count; i++)
        host_walk_file(walk, paths.items[i], "snmp");
    r->is_among_hosts = false;
    chk_clear(&paths);
}

/* The types are in the order in which each program registers its first token for them. */
static void run(reader *r, pass which)
{
    bool is_client = r->report->program == CHK_CLIENT;
    const char *const types[] = {r->report->type, "snmp", is_client ? NULL : "agentx", NULL};
    const char *const client_order[] = {"snmp", r->report->type, NULL};
    host_walk walk = {.types = types,
                      .searches = r->sources->searches,
                      .on_file = on_file,
                      .on_line = on_line,
                      .on_dropped = on_dropped,
                      .context = r};
    r->pass = which;
    r->candidates = which == SURVEY ? DONE : DUE;
    if (which != MAIN_PASS)
        read_options(&walk);
    for (const char *const *type = is_client ? client_order : types; *type; type++)
        host_walk_search(&walk, *type);
    host_walk_list(&walk, r->sources->extra);
    if (which != BEFORE_MIBS && walk.searches)
        read_hosts(&walk);
    read_candidates(&walk, r->main_type);
    if (which == MAIN_PASS)
        read_options(&walk);
}

static bool has_read_any(const chk_report *report)
{
    for (size_t i = 0; i < report->files.count; i++)
        if (((const chk_file *)report->files.items[i])->was_read)
            return true;
    return false;
}

void chk_begin(chk_report *report)
{
    static const char name[] = "OPENSSL_CONF";
    const char *units = chk_assigned(&report->service.variables, name, strlen(name));
    const char *ours = getenv(name); /* which OpenSSL has read by now */
    if (units && (!ours || strcmp(ours, units) != 0))
        chk_find(report, chk_place_in_unit(report, NULL), CHK_WARNING,
                 "not checked: which protocols OpenSSL allows; run this command with %s=%s", name,
                 units);
    chk_service_enter(&report->service);
    chk_library_start(report->type);
    chk_try_protocols(report);
}

void chk_read(chk_report *report, chk_sources *sources)
{
    reader r = {.report = report, .sources = sources};
    r.main_type = report->program == CHK_CLIENT ? "snmp" : report->type;
    run(&r, SURVEY);
    if (!sources->replaced && r.main_path[0])
        sources->replaced = chk_add_file(report, r.main_path)->path;
    run(&r, BEFORE_MIBS);
    report->engine_len = chk_library_engine(report->engine).len;
    run(&r, MAIN_PASS);
    chk_clear(&r.folders);
    if (!has_read_any(report) && report->findings.count == 0 && report->needs.count == 0)
        chk_find(report, (chk_place){chk_add_file(report, r.main_path), 0}, CHK_WARNING,
                 "there is no such file, nor any other for this program");
}
