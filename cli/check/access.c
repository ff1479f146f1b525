#include "access.h"

#include <strings.h>

typedef struct {
    const char *rest; /* NULL at the end */
    char word[SPRINT_MAX_LEN];
} words;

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

static void grant(chk_report *report, const char *name, uk_level level, bool is_spelt_out)
{
    chk_grant *g = cli_map_find(&report->grants, uk_span_of_text(name));
    if (!g) {
        g = cli_map_add(&report->grants, uk_span_of_text(name), sizeof *g);
        g->lowest = level;
    }
    g->lowest = level < g->lowest ? level : g->lowest;
    g->names_lower_level |= is_spelt_out && level < UK_AUTH_PRIV;
}

/* [-s MODEL] USER [LEVEL ...] */
static void read_user_rule(chk_report *report, const host_line *line, words *w)
{
    char name[sizeof w->word];
    bool is_usm = true;
    if (next(w) && strcmp(w->word, "-s") == 0) {
        is_usm = next(w) && is(w, "usm");
        next(w);
    }
    memcpy(name, w->word, sizeof name);
    bool has_level = next(w);
    uk_level level = !has_level || is(w, "auth") || is(w, "authNoPriv") ? UK_AUTH
                     : is(w, "priv") || is(w, "authPriv")               ? UK_AUTH_PRIV
                     : is(w, "noauth") || is(w, "noAuthNoPriv")         ? UK_NO_AUTH
                                                                        : 0;
    if (!name[0] || !level)
        chk_find(report, chk_place_of(line), CHK_ERROR,
                 "Net-SNMP refuses this rule: expected a user, then noauth, auth or priv");
    else if (is_usm)
        grant(report, name, level, has_level);
}

/* What snmpvacm has saved: STATUS STORAGE MODEL NAME GROUP */
static void read_saved_group(chk_report *report, words *w)
{
    next(w);
    next(w);
    if (!next(w) || !is(w, "3") || !w->rest)
        return;
    u_char *name = NULL;
    size_t len = 0;
    read_config_read_octet_string_const(w->rest, &name, &len);
    if (name)
        grant(report, (const char *)name, UK_NO_AUTH, false);
    free(name);
}

bool chk_read_access_rule(chk_report *report, const host_line *line)
{
    words w = {.rest = line->text};
    const char *token = line->token;
    bool is_agent = report->program == CHK_SNMPD;
    if (is_agent && (strcasecmp(token, "rouser") == 0 || strcasecmp(token, "rwuser") == 0)) {
        read_user_rule(report, line, &w);
    } else if (strcasecmp(token, "authUser") == 0) {
        next(&w);
        read_user_rule(report, line, &w);
    } else if (strcasecmp(token, "group") == 0) {
        next(&w);
        if (next(&w) && is(&w, "usm") && next(&w))
            grant(report, w.word, UK_NO_AUTH, false);
    } else if (strcasecmp(token, "vacmGroup") == 0) {
        read_saved_group(report, &w);
    } else if (!is_agent && strcasecmp(token, "disableAuthorization") == 0) {
        report->grants_all = next(&w) && (is(&w, "yes") || is(&w, "true") || is(&w, "1"));
    } else {
        return false;
    }
    return true;
}

const chk_grant *chk_grant_of(chk_report *report, const chk_user *user)
{
    return cli_map_find(&report->grants,
                        user->hosted ? uk_span_of_text(user->hosted->secName) : user->own->is.name);
}
