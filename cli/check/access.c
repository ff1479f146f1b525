#include "access.h"

#include "bans.h"
#include "library.h"
#include "spelling.h"
#include "usm/base/text.h"

#include <strings.h>

typedef struct {
    const char *rest; /* NULL at the end */
    char word[SPRINT_MAX_LEN];
} words;

/* A line that lets a user in, or puts one in a group. */
typedef struct {
    chk_place place;
    char name[UK_NAME_MAX + 1];
    char view[VACMSTRINGLEN];
    char line[];
} rule;

static bool next(words *w)
{
    w->word[0] = '\0';
    bool has_more = w->rest != NULL;
    w->rest = copy_nword_const(w->rest, w->word, sizeof w->word);
    return has_more;
}

static bool is(const words *w, const char *word)
{
    return strcasecmp(w->word, word) == 0;
}

static chk_grant *grant(chk_report *report, const char *name, uk_level level)
{
    chk_grant *g = cli_map_find(&report->grants, uk_span_of_text(name));
    if (!g) {
        g = cli_map_add(&report->grants, uk_span_of_text(name), sizeof *g);
        g->lowest = level;
    }
    g->lowest = level < g->lowest ? level : g->lowest;
    return g;
}

static rule *add_rule(chk_report *report, const host_line *line, const char *name, uk_level level)
{
    size_t size = strlen(line->token) + strlen(line->text) + sizeof " ";
    rule *r = chk_append(&report->rules, sizeof *r + size);
    snprintf(r->line, size, "%s %s", line->token, line->text);
    r->place = chk_place_of(line);
    snprintf(r->name, sizeof r->name, "%.*s", UK_NAME_MAX, name);
    grant(report, r->name, level);
    return r;
}

/* [-s MODEL] USER [LEVEL [OID | -V VIEW]] */
static void read_user_rule(chk_report *report, const host_line *line, words *w)
{
    char name[sizeof w->word];
    if (next(w) && strcmp(w->word, "-s") == 0 && !(next(w) && is(w, "usm") && next(w)))
        return;
    memcpy(name, w->word, sizeof name);
    bool has_level = next(w);
    uk_level level = is(w, "priv") || is(w, "authPriv")         ? UK_AUTH_PRIV
                     : is(w, "noauth") || is(w, "noAuthNoPriv") ? UK_NO_AUTH
                                                                : UK_AUTH;
    rule *r = add_rule(report, line, name, level);
    grant(report, r->name, level)->names_lower_level |= has_level && level < UK_AUTH_PRIV;
    if (next(w) && strcmp(w->word, "-V") == 0 && next(w))
        snprintf(r->view, sizeof r->view, "%.*s", (int)sizeof r->view - 1, w->word);
}

/* What snmpvacm has saved: STATUS STORAGE MODEL NAME GROUP, and STATUS STORAGE TYPE NAME ... */
static void read_saved_row(chk_report *report, words *w, bool is_view)
{
    next(w);
    next(w);
    if (!next(w) || !(is_view || is(w, "3")) || !w->rest)
        return;
    u_char *name = NULL;
    size_t len = 0;
    read_config_read_octet_string_const(w->rest, &name, &len);
    if (name && is_view)
        chk_append_text(&report->views, (const char *)name);
    else if (name)
        grant(report, (const char *)name, UK_NO_AUTH);
    free(name);
}

static const char *in_plain_words(const char *error)
{
    static const char *const sentences[][2] = {
        {"Illegal view name", "its types must be among log, execute, net, read, write and notify"},
        {"Illegal configuration line", "a word is missing"},
        {"illegal line", "a word is missing"},
        {"missing SECURITY", "the user's name is missing"},
        {"bad security level", "the level must be noauth, auth or priv"},
        {"bad SUBTREE", "expected an OID in numbers or from a loaded MIB; write a view as -V VIEW"},
    };
    for (size_t i = 0; i < UK_COUNT(sentences); i++)
        if (strncmp(error, sentences[i][0], strlen(sentences[i][0])) == 0)
            return sentences[i][1];
    return error;
}

static bool names_old_version(const host_line *line)
{
    for (words w = {.rest = line->text}; next(&w);)
        if (is(&w, "v1") || is(&w, "v2c"))
            return true;
    return false;
}

/* A view may serve communities alone, so the rule that needs it gets the error. */
static bool is_taken(chk_report *report, const host_line *line)
{
    if (!chk_library_knows_access()) {
        if (!report->lacks_agent_library)
            chk_find(report, chk_place_of(line), CHK_WARNING,
                     "not checked: the form of access rules, as libnetsnmpagent is missing");
        report->lacks_agent_library = true;
        return true;
    }
    const char *error = chk_library_run(line, NORMAL_CONFIG);
    if (!error || names_old_version(line))
        return true;
    bool is_view = strcasecmp(line->token, "view") == 0;
    bool stands = strstr(error, "installing anyway");
    chk_find(report, chk_place_of(line), is_view || stands ? CHK_WARNING : CHK_ERROR,
             "Net-SNMP %s this line: %s", stands ? "objects to" : "refuses", in_plain_words(error));
    report->has_bad_rule |= !is_view && !stands;
    return stands;
}

/* Both daemons take all six types, but each heeds only its own. */
static void check_types(chk_report *report, const host_line *line, const char *types)
{
    bool is_agent = report->program == CHK_SNMPD;
    bool serves =
        is_agent
            ? strcasestr(types, "read") || strcasestr(types, "write") || strcasestr(types, "notify")
            : strcasestr(types, "log") || strcasestr(types, "execute") || strcasestr(types, "net");
    if (!serves)
        chk_find(report, chk_place_of(line), CHK_ERROR, "this rule allows nothing, as %s",
                 is_agent ? "snmpd heeds only the types read, write and notify"
                          : "snmptrapd heeds only the types log, execute and net");
}

/* GROUP MODEL NAME */
static void read_group(chk_report *report, const host_line *line, words *w)
{
    next(w);
    next(w);
    bool is_user = is(w, "usm");
    bool is_community = is(w, "v1") || is(w, "v2c");
    if (is_user && next(w))
        add_rule(report, line, w->word, UK_NO_AUTH);
    else if (is_community && next(w))
        chk_append_text(&report->communities, w->word);
}

static void read_rule(chk_report *report, const host_line *line, words *w)
{
    static const char *const for_users[] = {"rouser", "rwuser", "authUser", NULL};
    bool is_view = strcasecmp(line->token, "view") == 0;
    if (strcasecmp(line->token, "authUser") == 0 && next(w))
        check_types(report, line, w->word);
    if (chk_is_any(line->token, for_users))
        read_user_rule(report, line, w);
    else if (is_view && next(w))
        chk_append_text(&report->views, w->word);
    else if (strcasecmp(line->token, "group") == 0)
        read_group(report, line, w);
}

bool chk_read_access_rule(chk_report *report, const host_line *line)
{
    static const char *const tokens[] = {"rouser",     "rwuser", "authUser",  "authGroup",
                                         "authAccess", "access", "setaccess", "group",
                                         "view",       NULL};
    static const char *const for_own_queries[] = {"iquerySecName", "agentSecName", NULL};
    words w = {.rest = line->text};
    const char *token = line->token;
    bool is_agent = report->program == CHK_SNMPD;
    if (chk_is_any(token, is_agent ? tokens : tokens + 2)) {
        if (is_taken(report, line))
            read_rule(report, line, &w);
    } else if (strcasecmp(token, "vacmGroup") == 0 || strcasecmp(token, "vacmView") == 0) {
        read_saved_row(report, &w, strcasecmp(token, "vacmView") == 0);
    } else if (is_agent && chk_is_any(token, for_own_queries) && next(&w)) {
        chk_note_name(report, uk_span_of_text(w.word)); /* it needs a rule, but no keys */
    } else if (!is_agent && strcasecmp(token, "disableAuthorization") == 0) {
        report->grants_all = chk_says_yes(line->text);
    } else {
        return false;
    }
    return true;
}

static uk_span security_name_of(const chk_user *user)
{
    return user->hosted ? uk_span_of_text(user->hosted->secName) : user->own->is.name;
}

const chk_grant *chk_grant_of(chk_report *report, const chk_user *user)
{
    return cli_map_find(&report->grants, security_name_of(user));
}

static void judge_user(chk_report *report, const chk_user *user)
{
    uk_user_view view = chk_view(user);
    bool is_agent = report->program == CHK_SNMPD;
    /* An agent has users of other engines for its informs and proxies. */
    if (!chk_admits(user) || report->grants_all ||
        (is_agent && view.engine.len && !chk_is_own_engine(report, view.engine)))
        return;
    const chk_grant *grant = chk_grant_of(report, user);
    if (!grant && !report->has_bad_rule)
        chk_say(report, user, CHK_WARNING, "has no access rule; add %s line",
                is_agent ? "a rouser or rwuser" : "an authUser");
    else if (grant && grant->lowest > chk_level_of(&view))
        chk_say(report, user, CHK_WARNING, "has no access rule at a level that it can reach");
}

static bool is_listed(const chk_list *names, const char *name)
{
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(names->items[i], name) == 0)
            return true;
    return false;
}

static bool has_view(const chk_report *report, const char *view)
{
    return !*view || strcmp(view, "_all_") == 0 || strcmp(view, "_none_") == 0 ||
           is_listed(&report->views, view);
}

static bool is_in_config_file(const chk_report *report, const rule *r)
{
    for (size_t i = 0; i < report->rules.count; i++) {
        const rule *other = report->rules.items[i];
        if (!other->place.file->is_saved && strcmp(other->line, r->line) == 0)
            return true;
    }
    return false;
}

/* Sample files have rules for these two, and put their communities into groups under usm too. */
static bool is_sample(const chk_report *report, const rule *r)
{
    static const char *const samples[] = {"authPrivUser", "authOnlyUser", NULL};
    return chk_is_any(r->name, samples) || is_listed(&report->communities, r->name);
}

static void judge_rule(chk_report *report, const rule *r)
{
    char shown[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    uk_span name = uk_span_of(r->name, strlen(r->name));
    uk_escape(name, shown, sizeof shown);
    if (r->place.file->is_saved && !is_in_config_file(report, r))
        chk_find(report, r->place, CHK_ERROR,
                 "this rule for user \"%s\" stands only in the persistent file, which the daemon "
                 "rewrites without it; move it to a config file",
                 shown);
    else if (report->is_incomplete)
        return;
    else if (!cli_map_find(&report->names, name))
        chk_find(report, r->place, is_sample(report, r) ? CHK_WARNING : CHK_ERROR,
                 "no line defines a user \"%s\", so this rule admits nobody; mend the name or "
                 "delete the rule",
                 shown);
    else if (!has_view(report, r->view))
        chk_find(report, r->place, CHK_ERROR,
                 "no line defines the view after -V, so it gives user \"%s\" nothing", shown);
}

void chk_judge_access(chk_report *report)
{
    for (size_t i = 0; i < report->users.count; i++) {
        const chk_user *user = report->users.items[i];
        judge_user(report, user);
        if (!user->is_for_sending)
            chk_note_name(report, security_name_of(user));
    }
    for (size_t i = 0; i < report->rules.count; i++)
        judge_rule(report, report->rules.items[i]);
}
