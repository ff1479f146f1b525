#include "saved_users.h"

#include "kept.h"
#include "netsnmp/tables/user_table.h"
#include "user_origins.h"
#include "user_parser.h"
#include "usm/base/text.h"

enum { WARNINGS_MAX = 20 };

typedef struct {
    uk_node node;
    host_print user;
    host_print keys; /* the saved user's, which snmpusm may since have changed */
    host_hidden_line places;
} hiding;

static uk_table hidings;

bool host_saved_user_is_ignored(uk_span engine, uk_span name)
{
    if (!host.settings.policy.ignore_saved_users || !host_origins_are_known())
        return false;
    host_print user = host_print_user(engine, name);
    return !host_origin_of(&user, false);
}

bool host_saved_user_is_altered(const uk_user *hosted)
{
    if (!host.settings.policy.ignore_saved_users || !hosted)
        return false;
    host_print user = host_print_user(hosted->is.engine, hosted->is.name);
    host_print keys = host_print_view(&hosted->is, true);
    const host_origin *line = host_origin_of(&user, false);
    return line && !host_prints_equal(&line->keys, &keys);
}

static bool still_has(uk_span engine, uk_span name, const host_print *keys)
{
    char text[UK_NAME_MAX + 1] = "";
    uk_span_copy((uint8_t *)text, name);
    const struct usmUser *user = usm_get_user((u_char *)engine.data, engine.len, text);
    host_print now = user ? host_print_keys(user) : (host_print){{0}};
    return host_prints_equal(&now, keys);
}

bool host_saved_user_hides(uk_span engine, uk_span name, host_hidden_line *out)
{
    if (hidings.count == 0 || name.len > UK_NAME_MAX)
        return false;
    host_print user = host_print_user(engine, name);
    for (uk_node *n = uk_table_first(&hidings, host_print_hash(&user)); n; n = uk_table_next(n)) {
        const hiding *h = (const hiding *)n;
        if (host_prints_equal(&h->user, &user) && still_has(engine, name, &h->keys)) {
            *out = h->places;
            return true;
        }
    }
    return false;
}

/* The first usmkitUser line that would let in someone whom this user keeps out. */
static const host_kept_line *own_line_behind(const struct usmUser *user)
{
    uk_user_view view = host_user_view(user);
    uk_candidates lines = {0};
    if (host.settings.users.table.count == 0)
        return NULL;
    uint8_t own[UK_ENGINE_MAX];
    /* An agent hears nobody under the engine ID that it had before. */
    if (host_is_receiver() || uk_span_equal(view.engine, host_engine_id(own)))
        uk_directory_match(&host.settings.users, view.name, view.engine, &lines);
    else
        uk_directory_find(&host.settings.users, view.name, view.engine, &lines);
    for (size_t i = 0; i < lines.count; i++)
        if (user->userStatus != RS_ACTIVE || !host_user_has_keys_of(&view, lines.users[i]))
            /* NOLINTNEXTLINE(performance-no-int-to-ptr): see host_reading_run() */
            return (const host_kept_line *)(uintptr_t)lines.users[i]->mark;
    return NULL;
}

static bool find_hiding(const struct usmUser *user, hiding *h)
{
    uk_span name = uk_span_of_text(user->name);
    h->user = host_print_user(uk_span_of(user->engineID, user->engineIDLen), name);
    h->keys = host_print_keys(user);
    const host_origin *line = host_origin_of(&h->user, false);
    const host_origin *saved = host_origin_of(&h->user, true);
    if (line && (host_prints_equal(&line->keys, &h->keys) || host_origins_have_rekeyed(name)))
        return false;
    const host_kept_line *own = line ? NULL : own_line_behind(user);
    if (line)
        host_show_place(line->path, line->number, h->places.line);
    else if (own)
        host_show_place(own->path, own->line.number, h->places.line);
    else
        return false;

    if (saved && host_prints_equal(&saved->keys, &h->keys))
        host_show_place(saved->path, saved->number, h->places.saved);
    else
        snprintf(h->places.saved, sizeof h->places.saved, "this daemon's memory");
    return true;
}

static void warn(const struct usmUser *user, const host_hidden_line *places)
{
    char name[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    snmp_log(LOG_WARNING,
             "usmkit: the saved user \"%s\" (%s) %s, and hides the line at %s; add "
             "'usmkitSavedUsers ignore', or stop the daemon and delete its usmUser line\n",
             uk_escape(uk_span_of_text(user->name), name, sizeof name), places->saved,
             user->userStatus == RS_ACTIVE ? "has other keys" : "is not active", places->line);
}

static bool release(uk_node *node, void *unused)
{
    (void)unused;
    free(node);
    return true;
}

void host_saved_users_review(void)
{
    uk_table found = {0};
    size_t count = 0;
    bool uses_them = host_origins_are_known() && !host.settings.policy.ignore_saved_users;
    for (struct usmUser *user = uses_them ? usm_get_userList() : NULL; user; user = user->next) {
        hiding h;
        if (user->userStorageType == ST_READONLY || !find_hiding(user, &h))
            continue;
        if (++count <= WARNINGS_MAX)
            warn(user, &h.places);
        hiding *copy = malloc(sizeof *copy);
        if (copy)
            *copy = h;
        if (copy && !uk_table_insert(&found, &copy->node, host_print_hash(&h.user)))
            free(copy);
    }
    if (count > WARNINGS_MAX)
        snmp_log(LOG_WARNING, "usmkit: %zu more saved users hide lines; 'usmkit check' lists all\n",
                 count - WARNINGS_MAX);
    host_lock();
    uk_table_sweep(&hidings, release, NULL);
    hidings = found;
    host_unlock();
}
