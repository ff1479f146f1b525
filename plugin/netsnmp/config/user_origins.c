#include "user_origins.h"

#include "sources.h"
#include "user_parser.h"

#include <stddef.h>

typedef struct {
    uk_node by_text;
    uk_node by_user;
    host_print text; /* for a userSet line, of the name in it */
    host_print user;
    host_origin origin;
    enum { NOTED, PARSED, HELD, CARRIED_OVER, REKEYS } state;
    bool is_saved;
    bool is_option;
    bool is_indexed; /* it is the last line for its user */
    char path[];
} entry;

static struct {
    uk_table by_text;
    uk_table by_user; /* changed only under the lock */
    uk_table earlier; /* by_text, as the last reading left it */
    bool is_active;
    bool is_behind; /* we were loaded after the host had begun to read */
} origins;

/* Of equal lines, one outside the persistent file counts. */
static entry *find_text(uk_span text, bool rekeys)
{
    host_print print = host_print_text(text);
    entry *found = NULL;
    for (uk_node *n = uk_table_first(&origins.by_text, host_print_hash(&print)); n;
         n = uk_table_next(n)) {
        entry *e = (entry *)n;
        if (host_prints_equal(&e->text, &print) && (e->state == REKEYS) == rekeys &&
            (!found || found->is_saved))
            found = e;
    }
    return found;
}

static entry *find_user(const host_print *user, bool is_saved)
{
    for (uk_node *n = uk_table_first(&origins.by_user, host_print_hash(user)); n;
         n = uk_table_next(n)) {
        entry *e = (entry *)(void *)((char *)n - offsetof(entry, by_user));
        if (e->is_saved == is_saved && host_prints_equal(&e->user, user))
            return e;
    }
    return NULL;
}

void host_origins_activate(void)
{
    origins.is_active = true;
}

bool host_origins_are_known(void)
{
    return origins.is_active;
}

const host_origin *host_origin_of(const host_print *user, bool is_saved)
{
    const entry *e = find_user(user, is_saved);
    return e ? &e->origin : NULL;
}

bool host_origins_have_rekeyed(uk_span name)
{
    return find_text(name, true) != NULL;
}

static entry *add(uk_span text, const char *path, unsigned long number)
{
    entry *e = calloc(1, sizeof *e + strlen(path) + 1);
    if (!e)
        return NULL;
    e->text = host_print_text(text);
    e->origin.path = memcpy(e->path, path, strlen(path) + 1);
    e->origin.number = number;
    if (uk_table_insert(&origins.by_text, &e->by_text, host_print_hash(&e->text)))
        return e;
    free(e);
    return NULL;
}

static bool make_last(entry *e)
{
    host_lock();
    entry *former = find_user(&e->user, e->is_saved);
    if (former) {
        uk_table_remove(&origins.by_user, &former->by_user);
        former->is_indexed = false;
    }
    e->is_indexed = uk_table_insert(&origins.by_user, &e->by_user, host_print_hash(&e->user));
    host_unlock();
    return e->is_indexed;
}

void host_origins_begin(void)
{
    origins.is_behind = !host.is_reading;
    origins.earlier = origins.by_text;
    origins.by_text = (uk_table){0};
}

bool host_origins_note(const host_line *line)
{
    char name[UK_NAME_MAX + 1];
    bool rekeys = host_token_sets_key(line->token);
    if (!origins.is_active || !line->text[0] || !(rekeys || host_token_makes_user(line->token)))
        return true;
    if (rekeys)
        copy_nword_const(line->text, name, sizeof name);
    entry *e = add(uk_span_of_text(rekeys ? name : line->text), line->file->path, line->number);
    if (e) {
        e->state = rekeys ? REKEYS : NOTED;
        e->is_saved = line->file->is_saved;
    }
    return e != NULL;
}

static bool hold_if_in(uk_node *node, void *path)
{
    entry *e = (entry *)node;
    if (e->is_indexed && strcmp(e->path, path) == 0)
        e->state = HELD;
    return false;
}

void host_origins_hold(const char *path)
{
    uk_table_sweep(&origins.earlier, hold_if_in, (void *)path);
}

/* An option cannot be taken back, and the host reads it only once. */
static bool carry_over(uk_node *node, void *complete)
{
    entry *e = (entry *)node;
    if (!e->is_indexed || !(e->state == HELD || e->is_option)) {
        free(e);
    } else if (uk_table_insert(&origins.by_text, node, node->hash)) {
        e->state = CARRIED_OVER;
        *(bool *)complete &= make_last(e);
    } else {
        free(e);
        *(bool *)complete = false;
    }
    return true;
}

bool host_origins_noted(void)
{
    bool complete = true;
    host_lock();
    uk_table_clear(&origins.by_user);
    host_unlock();
    uk_table_sweep(&origins.earlier, carry_over, &complete);
    return complete;
}

static host_print print_of(const struct usmUser *user)
{
    return host_print_user(uk_span_of(user->engineID, user->engineIDLen),
                           uk_span_of_text(user->name));
}

static void learn(entry *e, const struct usmUser *user)
{
    e->state = PARSED;
    e->user = print_of(user);
    e->origin.keys = host_print_keys(user);
    make_last(e);
}

/* A line that is in no file is an option, or one that the program has fed the library. */
static entry *add_unforeseen(const char *token, const char *text)
{
    entry *e = add(uk_span_of_text(text), "", 0);
    if (e) {
        e->is_saved = strcasecmp(token, "usmUser") == 0;
        e->is_option = !e->is_saved && !netsnmp_ds_get_boolean(NETSNMP_DS_LIBRARY_ID,
                                                               NETSNMP_DS_LIB_HAVE_READ_CONFIG);
    }
    return e;
}

bool host_origins_admit(const char *token, const char *text, const struct usmUser *user)
{
    bool ignores = host.settings.policy.ignore_saved_users;
    entry *e = find_text(uk_span_of_text(text), false);
    e = e ? e : add_unforeseen(token, text);
    if (!e)
        return !ignores;
    learn(e, user);
    return !(ignores && e->is_saved && find_user(&e->user, false));
}

static bool read_any(host_walk *walk, host_file *file)
{
    (void)walk;
    (void)file;
    return true;
}

static void run_handler(const char *token, char *text)
{
    host_run_handler(host_config_handlers(), token, text, EITHER_CONFIG);
}

/* Under `ignore` the host reads the lines again, so that they come after the persistent file. */
static void read_again(host_walk *walk, const host_line *line)
{
    (void)walk;
    bool makes_user = host_token_makes_user(line->token);
    if (!host_line_is_programs(line) || !line->text[0])
        return;
    if (host.settings.policy.ignore_saved_users) {
        if (!line->file->is_saved && (makes_user || host_token_sets_key(line->token)))
            run_handler(line->token, (char *)line->text);
        return;
    }
    entry *e = makes_user ? find_text(uk_span_of_text(line->text), false) : NULL;
    if (e && e->state == NOTED) /* the handler tells us what it means, and we drop its user */
        usm_free_user(host_list_catch_user(run_handler, line->token, (char *)line->text));
    else if (e)
        make_last(e);
}

static bool count_unparsed(uk_node *node, void *count)
{
    *(size_t *)count += ((entry *)node)->state == NOTED;
    return false;
}

/* Sets which of the log's first 64 handlers are enabled, and returns which were. */
static uint64_t enable_logs(uint64_t wanted)
{
    uint64_t before = 0;
    uint64_t bit = 1;
    for (netsnmp_log_handler *log = get_logh_head(); log && bit; log = log->next, bit <<= 1) {
        before |= log->enabled ? bit : 0;
        log->enabled = (wanted & bit) != 0;
    }
    return before;
}

static void read_what_was_missed(void)
{
    size_t unparsed = 0;
    if (origins.is_behind)
        uk_table_sweep(&origins.by_text, count_unparsed, &unparsed);
    origins.is_behind = false;
    if (unparsed == 0)
        return;
    uint64_t enabled = enable_logs(0); /* the host has reported each mistake once */
    host_sources_walk(&(host_walk){.on_file = read_any, .on_line = read_again});
    enable_logs(enabled);
}

void host_origins_catch_up(void)
{
    read_what_was_missed();
    if (!host.settings.policy.ignore_saved_users)
        return;
    host_list_restore_order(); /* which leaves one user of each name and engine */
    host_lock();
    for (const struct usmUser *user = usm_get_userList(); user; user = user->next) {
        host_print print = print_of(user);
        entry *e = find_user(&print, false);
        if (e && e->state == PARSED)
            e->origin.keys = host_print_keys(user);
    }
    host_unlock();
}

static bool release(uk_node *node, void *unused)
{
    (void)unused;
    free(node);
    return true;
}

void host_origins_clear(void)
{
    host_lock();
    uk_table_clear(&origins.by_user);
    host_unlock();
    uk_table_sweep(&origins.by_text, release, NULL);
    origins.is_active = false;
}
