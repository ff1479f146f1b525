#include "reading.h"

#include "exports.h"
#include "own_user.h"
#include "sources.h"
#include "tokens.h"
#include "user_origins.h"
#include "usm/config/path.h"

#include <unistd.h>

typedef struct {
    host_settings *draft;
    /* Stands for a file. The host drops options once it has started; we need them each time. */
    host_file options;
    bool no_memory;
    bool holds_dlmod;
} reading;

static reading *current;

static const char *apply(host_settings *settings, const host_line *line, host_own_user *added)
{
    const uk_policy_token *policy = host_policy_token(line->token);
    const char *path = line->file && line->file->path[0] ? line->file->path : NULL;
    if (!policy)
        return host_own_user_add(host_line_is_programs(line) ? &settings->users
                                                             : &settings->client_users,
                                 line->text, path, line->file != NULL, added);
    *added = (host_own_user){.text_to_keep = line->text};
    settings->policy.line_is_programs = !path || host_line_is_programs(line);
    const char *error = policy->apply(&settings->policy, line->text);
    uk_set_backend(settings->policy.backend); /* for the keys of the lines that follow */
    return error;
}

const char *host_reading_apply(host_settings *settings, const host_line *line, char *error,
                               size_t error_size)
{
    host_own_user added;
    const char *why = apply(settings, line, &added);
    snprintf(error, error_size, "%s", why ? why : "");
    hc_wipe(&added, sizeof added);
    return why ? error : NULL;
}

static const host_kept_line *keep(reading *r, const host_line *line, const char *text)
{
    if (!line->file->notes || !text)
        return NULL;
    host_line copy = *line;
    copy.text = text;
    const host_kept_line *kept = host_kept_add(line->file->notes, &copy);
    r->no_memory |= !kept;
    return kept;
}

void host_reading_complain(const host_line *line, const char *token, const char *error)
{
    char shown[HOST_PLACE_SIZE];
    if (line->file->path[0])
        snmp_log(LOG_ERR, "%s: line %lu: Error: %s: %s\n", host_show_path(line->file->path, shown),
                 line->number, token, error);
    else
        snmp_log(LOG_ERR, "usmkit: Error: --%s: %s\n", token, error);
}

static void read_own_line(reading *r, const host_line *line)
{
    const uk_policy_token *policy = host_policy_token(line->token);
    host_kept *record = line->file->notes;
    host_own_user added;
    const char *error = apply(r->draft, line, &added);
    bool is_option = line->file == &r->options; /* kept as it is, to be known again */
    const host_kept_line *kept = keep(r, line, is_option ? line->text : added.text_to_keep);
    if (added.user)
        added.user->mark = (uintptr_t)kept;
    if (record && policy && policy->restricts)
        record->restricts = true;
    if (error)
        host_reading_complain(line, policy ? policy->token : HOST_USER_TOKEN, error);
    host_warn_of_quoting(line);
    r->no_memory |= added.no_memory;
    hc_wipe(&added, sizeof added);
}

static bool loads_us(const host_line *line)
{
    char name[sizeof "usmkit" + 1];
    copy_nword_const(line->text, name, sizeof name);
    return strcasecmp(line->token, "dlmod") == 0 && strcmp(name, "usmkit") == 0;
}

bool host_reading_wants(const host_line *line)
{
    const uk_policy_token *policy = host_policy_token(line->token);
    bool is_own = policy ? !host_is_empty_ban(policy, line->text) : host_is_user_token(line->token);
    return is_own && (host_line_is_programs(line) || strcmp(line->type, "snmp") == 0);
}

static void on_line(host_walk *walk, const host_line *line)
{
    reading *r = walk->context;
    bool is_programs = host_line_is_programs(line);
    if (line->is_include) {
        keep(r, line, line->text);
    } else if (host_reading_wants(line)) {
        read_own_line(r, line);
    } else if (is_programs && loads_us(line)) {
        keep(r, line, line->text);
        r->holds_dlmod |= line->file->failure != 0;
    } else if (is_programs) {
        host_warn_of_quoting(line);
        r->no_memory |= !host_origins_note(line);
    }
}

static void warn_of_unreadable(const host_file *file, const host_kept *before)
{
    char shown[HOST_PLACE_SIZE];
    host_show_path(file->path, shown);
    if (before && host_path_is_credential(file->path))
        return;
    if (before && before->first)
        snmp_log(LOG_WARNING,
                 "usmkit: %s is no longer readable (%s); its usmkit lines hold as they were\n",
                 shown, strerror(file->failure));
    else if (host.is_daemon && !file->is_saved && access(file->path, F_OK) == 0)
        snmp_log(LOG_WARNING, "usmkit: cannot read %s (%s); a new line there has no effect\n",
                 shown, strerror(file->failure));
}

/* An include line that is held is followed afresh, so what can still be read is read. */
static bool on_file(host_walk *walk, host_file *file)
{
    reading *r = walk->context;
    const host_kept *before = host_kept_before(file->path, file->type);
    r->no_memory |= file->failure == ENOMEM;
    if (uk_path_is_absent(file->failure) && !host_path_is_out_of_reach(file->path))
        return false;
    if (!file->failure || before)
        file->notes = host_kept_start(file->path, file->type, &r->no_memory);
    if (!file->failure)
        return true;

    warn_of_unreadable(file, before);
    if (!before)
        return false;
    host_origins_hold(file->path);
    for (const host_kept_line *kept = before->first; kept; kept = kept->next) {
        host_line line = kept->line;
        line.file = file;
        host_walk_line(walk, &line);
    }
    return false;
}

static bool is_among(const host_kept *options, const host_line *line)
{
    for (const host_kept_line *kept = options ? options->first : NULL; kept; kept = kept->next)
        if (strcmp(kept->line.token, line->token) == 0 && strcmp(kept->line.text, line->text) == 0)
            return true;
    return false;
}

bool host_reading_take_option(const host_line *line)
{
    if (!current)
        return false;
    host_line option = *line;
    option.file = &current->options;
    if (!is_among(host_kept_before("", ""), line))
        read_own_line(current, &option);
    return true;
}

static void read_options(reading *r)
{
    const host_kept *before = host_kept_before("", "");
    r->options = (host_file){.path = "", .notes = host_kept_start("", "", &r->no_memory)};
    for (const host_kept_line *kept = before ? before->first : NULL; kept; kept = kept->next) {
        host_line line = kept->line;
        line.file = &r->options;
        read_own_line(r, &line);
    }

    /* Unknown tokens are for the host's own pass to report. */
    int quiet = netsnmp_ds_get_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_NO_TOKEN_WARNINGS);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_NO_TOKEN_WARNINGS, 1);
    current = r;
    netsnmp_config_process_memories_when(HOST_OUR_PASS, 0);
    current = NULL;
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_NO_TOKEN_WARNINGS, quiet);
}

/* The host says nothing of a file that has left a folder, or the search path. */
static void on_gone(const host_kept *kept)
{
    char shown[HOST_PLACE_SIZE];
    if (kept->restricts)
        snmp_log(LOG_WARNING,
                 "usmkit: %s is gone, or no longer included; its restrictions no longer hold\n",
                 host_show_path(kept->path, shown));
}

bool host_reading_run(host_settings *draft)
{
    reading r = {.draft = draft};
    host_origins_begin();
    host_sources_walk(&(host_walk){.on_file = on_file, .on_line = on_line, .context = &r});
    read_options(&r);
    r.no_memory |= !host_origins_noted();
    host_kept_turn(on_gone);
    if (r.no_memory)
        draft->policy.lockout = HOST_NO_MEMORY_TO_READ;
    return r.holds_dlmod;
}
