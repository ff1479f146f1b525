#include "peer_files.h"

#include "create_user.h"
#include "own_user.h"
#include "reading.h"
#include "sources.h"
#include "tokens.h"
#include "usm/config/path.h"

#include <errno.h>
#include <unistd.h>

typedef struct {
    host_settings *own;
    bool has_lines;
} reading;

/* A folder that is closed to us, as after a drop of privileges, hides whether the file is in it. */
static bool may_be_unread(const host_file *file)
{
    char folder[PATH_MAX];
    return file->failure && !uk_path_is_absent(file->failure) &&
           uk_path_beside(file->path, "", folder) && access(folder, F_OK) == 0;
}

static bool on_file(host_walk *walk, host_file *file)
{
    reading *r = walk->context;
    if (file->failure == ENOMEM) {
        r->own->policy.lockout = HOST_NO_MEMORY_TO_READ;
        r->has_lines = true;
    }
    char shown[HOST_PLACE_SIZE];
    if (host.is_daemon && may_be_unread(file))
        snmp_log(LOG_WARNING, "usmkit: cannot read %s (%s); no usmkit line there has any effect\n",
                 host_show_path(file->path, shown), strerror(file->failure));
    return true;
}

static const char *apply(host_settings *own, const host_line *line, char *error, size_t size)
{
    host_line fed = {.type = "snmp", .token = line->token, .text = line->text};
    host_lock();
    own->policy.backend = uk_active_backend();
    const char *why = host_reading_apply(own, &fed, error, size);
    if (!host.is_reading)
        uk_key_cache_wipe(&host_key_cache);
    host_unlock();
    return why;
}

static void on_line(host_walk *walk, const host_line *line)
{
    reading *r = walk->context;
    if (!host_reading_wants(line))
        return;
    const uk_policy_token *policy = host_policy_token(line->token);
    char buffer[UK_SOURCE_ERROR_SIZE];
    const char *error = !policy || policy->is_per_peer
                            ? apply(r->own, line, buffer, sizeof buffer)
                            : "this line is for the whole program, and has no effect in the file "
                              "of one host; move it to snmp.conf";
    r->has_lines = true;
    if (error)
        host_reading_complain(line, policy ? policy->token : HOST_USER_TOKEN, error);
    host_warn_of_quoting(line);
}

bool host_peer_files_read(const char *peer, host_settings *own)
{
    reading r = {.own = own};
    if (peer && *peer && uk_peer_may_have_file(peer))
        host_sources_walk_peer(&(host_walk){.on_file = on_file, .on_line = on_line, .context = &r},
                               peer);
    return r.has_lines;
}

static uint64_t hash_of(const host_line *line)
{
    return uk_table_hash(uk_span_of_text(line->token)) * 3 +
           uk_table_hash(uk_span_of_text(line->text));
}

typedef struct {
    uk_table lines;
    bool is_partial; /* a folder's files can be opened, but not listed */
} survey;

static bool on_any_file(host_walk *walk, host_file *file)
{
    survey *s = walk->context;
    s->is_partial |= file->is_folder && file->failure && access(file->path, X_OK) == 0;
    return !file->failure;
}

static void note_line(host_walk *walk, const host_line *line)
{
    survey *s = walk->context;
    if (!host_reading_wants(line) || uk_table_first(&s->lines, hash_of(line)))
        return;
    uk_node *node = malloc(sizeof *node);
    if (node && !uk_table_insert(&s->lines, node, hash_of(line)))
        free(node);
}

static bool drop_node(uk_node *node, void *unused)
{
    (void)unused;
    free(node);
    return true;
}

/* A handler is told no file, so we look through them all, and again only for a line that is new. */
bool host_peer_files_hold(const host_line *line)
{
    static uk_table seen;
    uint64_t hash = hash_of(line);
    host_lock();
    bool holds = uk_table_first(&seen, hash) != NULL;
    host_unlock();
    if (holds)
        return true;

    survey now = {0};
    host_sources_walk_peer(
        &(host_walk){.on_file = on_any_file, .on_line = note_line, .context = &now}, "");
    holds = uk_table_first(&now.lines, hash) != NULL;
    host_lock();
    uk_table_sweep(&seen, drop_node, NULL);
    seen = now.lines;
    host_unlock();
    if (!holds && now.is_partial)
        netsnmp_config_warn(
            "%s: a hosts folder cannot be listed, so this line may be for one host, "
            "and does not hold for others; make the folder readable",
            host_without_bom(line->token));
    return holds || now.is_partial;
}
