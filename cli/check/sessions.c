#include "sessions.h"

#include "bans.h"
#include "hosts.h"
#include "spelling.h"
#include "usm/base/text.h"

#include <strings.h>

typedef struct {
    chk_place place;
    const char *token;
    char name[UK_NAME_MAX + 1];
    uk_level level;
    bool is_at_own_engine;
    uk_user_view given; /* the protocols for which the line has a secret */
    const char *flaw;   /* in those secrets */
    char address[NAME_MAX + 1];
    const chk_peer *peer; /* once all is read */
} session;

typedef struct {
    cred_settings flags;
    bool is_v3;
    bool informs;
    size_t operands;
    char address[NAME_MAX + 1];
    const char *error; /* the first, and its option */
    char option[4];
    bool is_doubtful;
    const char *written; /* where `word` starts in the line */
    const char *rest;
    char word[SPRINT_MAX_LEN];
} parsing;

static bool next(parsing *p)
{
    bool has_more = p->rest != NULL;
    p->word[0] = '\0';
    p->written = has_more ? p->rest : "";
    p->rest = copy_nword_const(p->rest, p->word, sizeof p->word);
    return has_more;
}

/* Where the installed Net-SNMP is stricter than usmkit's own commands. */
static const char *refusal_by_library(char letter, const char *value)
{
    uint8_t engine[UK_ENGINE_MAX];
    size_t len = 0;
    if (letter == 'a' && usm_lookup_auth_type(value) <= 0)
        return "this Net-SNMP has no authentication protocol of that name";
    if (letter == 'x' && usm_lookup_priv_type(value) < 0)
        return "this Net-SNMP has no privacy protocol of that name";
    if ((letter == 'A' || letter == 'X') && strlen(value) < UK_PASSPHRASE_MIN)
        return "a passphrase needs at least 8 characters";
    if ((letter == 'e' || letter == 'E') &&
        (strpbrk(value, ":-") || !cred_unhex(value, engine, UK_ENGINE_MAX, &len) || len < 5 ||
         len > 32))
        return "an engine ID is 5 to 32 octets, as pairs of hex digits";
    return NULL;
}

/* Whether the word that was read last has lost a backslash that protected nothing. */
static bool has_lost_backslash(const parsing *p)
{
    const char *end = p->rest ? p->rest : strchr(p->written, '\0');
    for (const char *c = p->written; c + 1 < end; c++)
        if (*c == '\\' && !strchr("\\\"' ", *++c))
            return true;
    return false;
}

static void take_v3_option(parsing *p, char letter, const char *value)
{
    const char *error = refusal_by_library(letter, value);
    if (!error && !strchr("EnZ", letter))
        error = cred_set(&p->flags, letter, value);
    p->is_doubtful |= (letter == 'A' || letter == 'X') && has_lost_backslash(p);
    if (error && !p->error) {
        p->error = error;
        snprintf(p->option, sizeof p->option, "-%s%c", strchr("mMkK", letter) ? "3" : "", letter);
    }
}

/* The value is the rest of the word, or else the next word. */
static const char *value_after(parsing *p, const char *letter)
{
    if (letter[1])
        return letter + 1;
    next(p);
    return p->word;
}

static void take_option(parsing *p)
{
    const char *at = p->word + 1 + strspn(p->word + 1, "d");
    char letter = *at;
    if (!letter)
        return;
    if (!strchr("YmMOIPDvrtcZeEnulxXaAT-3LsC", letter) && !p->error) {
        p->error = "Net-SNMP does not know one of its options";
        return;
    }
    const char *value = value_after(p, at);
    if (letter == 'v') {
        p->is_v3 = strcmp(value, "3") == 0;
    } else if (letter == 'C') {
        p->informs |= strchr(value, 'i') != NULL;
        if (strchr(value, 'n'))
            next(p);
    } else if (letter == '3' && *value && strchr("ZeEnulxXaAmMkK", *value)) {
        letter = *value;
        take_v3_option(p, letter, value_after(p, value + (value[1] == '=')));
    } else if (strchr("ZeEnulxXaA", letter)) {
        take_v3_option(p, letter, value);
    }
}

static void parse(parsing *p)
{
    while (next(p)) {
        if (strcmp(p->word, "-profile") == 0 || strcmp(p->word, "-name") == 0 ||
            strcmp(p->word, "-tag") == 0)
            next(p);
        else if (p->word[0] == '-')
            take_option(p);
        else if (p->operands++ == 0)
            snprintf(p->address, sizeof p->address, "%.*s", NAME_MAX, p->word);
    }
}

static bool has_any(const uk_secret *secrets)
{
    return secrets[UK_PASSPHRASE].kind || secrets[UK_MASTER_KEY].kind ||
           secrets[UK_LOCALIZED_KEY].kind;
}

static const char *flaw_in_keys(const chk_report *report, cred_settings flags, const session *s)
{
    uk_user_line line;
    cred_left_out left_out;
    flags.auth = s->given.auth;
    flags.priv = s->given.priv;
    const char *flaw = cred_resolve_for_sending(&flags, &report->defaults, &line, &left_out);
    hc_wipe(&line, sizeof line);
    hc_wipe(&flags, sizeof flags);
    return flaw;
}

/* Net-SNMP never uses USM over these transports. */
static bool has_secure_transport(const char *address)
{
    static const char *const names[] = {"tls",      "tlstcp", "dtls", "dtlsudp",
                                        "dtlsudp6", "dtls6",  "ssh",  NULL};
    char name[16] = "";
    size_t len = strcspn(address, ":");
    if (address[len])
        snprintf(name, sizeof name, "%.*s", (int)len, address);
    return chk_is_any(name, names);
}

/* The defaults count as they stand at this line, since snmpd opens the session at once. */
static void add_session(chk_report *report, chk_place place, const char *token, const parsing *p)
{
    cred_settings all = report->defaults;
    cred_overlay(&all, &p->flags);
    session *s = chk_append(&report->sessions, sizeof *s);
    *s = (session){place, token, .level = all.level ? all.level : UK_NO_AUTH};
    memcpy(s->name, all.name, sizeof s->name);
    memcpy(s->address, p->address, sizeof s->address);
    uk_span engine = {p->flags.engine, p->flags.engine_len};
    s->is_at_own_engine =
        engine.len ? chk_is_own_engine(report, engine) : !p->informs && strcmp(token, "proxy") != 0;
    if (has_any(all.auth_secrets) || all.either_passphrase.kind)
        s->given.auth = all.auth ? all.auth : uk_auth_by_name("MD5", UK_WHOLE_NAME);
    if (s->given.auth && (has_any(all.priv_secrets) || all.either_passphrase.kind))
        s->given.priv = all.priv ? all.priv
                                 : uk_priv_by_name(usm_lookup_priv_type("DES") < 0 ? "AES" : "DES",
                                                   UK_WHOLE_NAME);
    if (chk_level_of(&s->given) >= s->level)
        s->flaw = flaw_in_keys(report, p->flags, s);
    if (engine.len && s->is_at_own_engine)
        chk_note_name(report, uk_span_of_text(s->name)); /* Net-SNMP makes a login of it */
    hc_wipe(&all, sizeof all);
}

bool chk_read_session(chk_report *report, const host_line *line)
{
    bool is_made_up = strcasecmp(line->token, "informsess") == 0;
    bool is_proxy = strcasecmp(line->token, "proxy") == 0;
    if (!is_made_up && !is_proxy && strcasecmp(line->token, "trapsess") != 0)
        return false;
    const char *token = is_made_up ? "informsess" : is_proxy ? "proxy" : "trapsess";
    chk_place place = chk_place_of(line);
    parsing p = {
        .rest = line->text, .is_v3 = !report->defaults_to_community, .informs = is_made_up};
    parse(&p);
    if (cred_has_secret(&p.flags))
        chk_note_secret(report, place);
    if (p.is_v3 && is_made_up)
        chk_find(report, place, CHK_ERROR, "Net-SNMP has no informsess; write trapsess -Ci");
    if (p.is_v3 && p.is_doubtful)
        chk_find(report, place, CHK_WARNING,
                 "a backslash in a passphrase is dropped; write \\\\ for each \\");
    if (!p.error && p.operands < 1U + is_proxy)
        p.error = is_proxy ? "an address and an OID must follow the options"
                           : "an address must follow the options";

    if (p.is_v3 && p.error)
        chk_find(report, place, CHK_ERROR, "%s%s%s: %s", token, p.option[0] ? " " : "", p.option,
                 p.error);
    else if (p.is_v3 && !has_secure_transport(p.address))
        add_session(report, place, token, &p);
    hc_wipe(&p, sizeof p);
    return true;
}

bool chk_has_session_to(const chk_report *report, const char *address)
{
    for (size_t i = 0; i < report->sessions.count; i++)
        if (strcmp(((const session *)report->sessions.items[i])->address, address) == 0)
            return true;
    return false;
}

/* What the session's keys may come from, in the order of peers/credentials.c. */
typedef struct {
    bool is_found;
    bool works;
    chk_ban ban;
} outcome;

static void offer(const chk_report *report, const session *s, const uk_user_view *user, outcome *o)
{
    o->is_found = true;
    if (chk_level_of(user) < s->level)
        return;
    chk_ban ban = chk_ban_on(report, s->peer, user, s->level);
    o->works |= !ban.protocol;
    o->ban = ban;
}

static void offer_users(const chk_report *report, const session *s, bool hosted, outcome *o)
{
    for (size_t i = 0; i < report->users.count; i++) {
        const chk_user *user = report->users.items[i];
        uk_user_view view = chk_view(user);
        const chk_peer *peer = user->place.file->peer;
        bool is_out =
            user->state == CHK_HIDDEN || user->state == CHK_IGNORED || (peer && peer != s->peer);
        bool suits =
            !view.engine.len || chk_is_own_engine(report, view.engine) == s->is_at_own_engine;
        if (!is_out && suits && hosted == (user->hosted != NULL) &&
            uk_span_equal(view.name, uk_span_of_text(s->name)))
            offer(report, s, &view, o);
    }
}

static outcome outcome_of(const chk_report *report, const session *s)
{
    outcome o = {0};
    uk_span name = uk_span_of_text(s->name);
    bool is_overridden = uk_policy_overrides(&report->draft.policy, name) ||
                         (s->peer && uk_policy_overrides(&s->peer->policy, name));
    if (s->is_at_own_engine)
        offer_users(report, s, true, &o);
    if (!o.is_found && !is_overridden && !s->flaw && chk_level_of(&s->given) >= s->level)
        offer(report, s, &s->given, &o);
    if (!o.is_found && !is_overridden)
        offer_users(report, s, true, &o);
    if (!o.is_found)
        offer_users(report, s, false, &o);
    return o;
}

static void judge_session(chk_report *report, session *s)
{
    s->peer = chk_find_peer(report, s->address);
    outcome o = outcome_of(report, s);
    bool has_more_defaults = s->peer && s->peer->has_defaults;
    if (!s->name[0] && !report->defaults.name[0] && !has_more_defaults)
        chk_find(report, s->place, CHK_ERROR, "%s sends nothing, as it names no user with -u",
                 s->token);
    else if (o.works || s->level == UK_NO_AUTH || !s->name[0] || report->draft.policy.lockout)
        return;
    else if (o.ban.protocol)
        chk_find(report, s->place, CHK_ERROR, "%s sends nothing, as %s %s", s->token, o.ban.cause,
                 o.ban.protocol->name);
    else if (s->flaw && !has_more_defaults)
        chk_find(report, s->place, CHK_ERROR, "%s sends nothing, as %s", s->token, s->flaw);
    else if (!report->is_incomplete && !has_more_defaults && !cred_has_secret(&report->defaults))
        chk_find(report, s->place, CHK_ERROR,
                 "%s sends nothing, as its user lacks the keys for that level; give %s", s->token,
                 s->level == UK_AUTH ? "-A" : "-A and -X");
}

void chk_judge_sessions(chk_report *report)
{
    for (size_t i = 0; i < report->sessions.count; i++)
        judge_session(report, report->sessions.items[i]);
}
