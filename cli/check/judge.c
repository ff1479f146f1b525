#include "judge.h"

#include "access.h"
#include "netsnmp/config/print.h"
#include "netsnmp/config/user_parser.h"
#include "settings.h"
#include "users.h"
#include "usm/base/text.h"

#include <stdarg.h>

static const char saved_advice[] =
    "add 'usmkitSavedUsers ignore', or stop the daemon and delete that line";

/* The line that the host's table ends up with, for one name and engine. */
typedef struct {
    cli_entry entry;
    chk_user *user;
} winner;

__attribute__((format(printf, 4, 5))) static void
say(chk_report *report, const chk_user *user, chk_severity severity, const char *format, ...)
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

/* As against a createUser line that someone has put in the persistent file. */
static bool was_saved_by_host(const chk_user *user)
{
    return user->place.file->is_saved && strcmp(user->token, "usmUser") == 0;
}

static bool is_at_own_engine(const chk_report *report, const chk_user *user)
{
    return uk_span_equal(chk_view(user).engine, (uk_span){report->engine, report->engine_len});
}

static void hide(chk_report *report, chk_user *line, const chk_user *by)
{
    bool is_saved = was_saved_by_host(by);
    say(report, line, CHK_ERROR, "is hidden by the %s at %s:%lu, which %s%s%s",
        is_saved ? "saved user" : "line", by->place.file->path, by->place.line,
        by->hosted->userStatus == RS_ACTIVE ? "has other keys" : "is not active",
        is_saved ? "; " : "", is_saved ? saved_advice : "");
}

static winner *winner_for(cli_map *winners, const chk_user *user)
{
    uk_user_view view = chk_view(user);
    host_print key = host_print_user(view.engine, view.name);
    winner *w = cli_map_find(winners, uk_span_of(&key, sizeof key));
    return w ? w : cli_map_add(winners, uk_span_of(&key, sizeof key), sizeof *w);
}

/* The last line for a name and engine wins. Of equal ones, that of a config file is shown. */
static void settle_hosted(chk_report *report, cli_map *winners)
{
    bool ignores = report->draft.policy.ignore_saved_users;
    for (size_t i = report->users.count; i-- > 0;) {
        chk_user *user = report->users.items[i];
        if (!user->hosted || (ignores && user->place.file->is_saved))
            continue;
        winner *w = winner_for(winners, user);
        if (!w->user) {
            w->user = user;
            continue;
        }
        host_print keys = host_print_keys(user->hosted);
        host_print winning_keys = host_print_keys(w->user->hosted);
        bool is_same = host_prints_equal(&keys, &winning_keys);
        w->user->is_named |= !was_saved_by_host(user);
        if (was_saved_by_host(user) || (is_same && !was_saved_by_host(w->user))) {
            user->state = CHK_REPEATED;
        } else if (is_same) {
            w->user->state = CHK_REPEATED;
            w->user = user;
        } else {
            user->state = CHK_HIDDEN;
            hide(report, user, w->user);
        }
    }
}

/*
 * The host's user comes before usmkitUser lines. A createUser line for one device beside a
 * usmkitUser line for all is a fair exception, and an agent hears nobody under a former ID.
 */
static void settle_own(chk_report *report, chk_user *user)
{
    uk_user_view view = chk_view(user);
    uk_candidates lines = {0};
    uk_directory_match(&report->draft.users, view.name, view.engine, &lines);
    for (size_t i = 0; i < lines.count; i++) {
        chk_user *line = report->users.items[lines.users[i]->mark];
        bool is_all_it_serves = line->own->is.engine.len ||
                                (report->program == CHK_SNMPD && is_at_own_engine(report, user));
        bool matters = is_all_it_serves || is_at_own_engine(report, user) ||
                       (report->program == CHK_SNMPTRAPD && was_saved_by_host(user));
        user->is_named |= matters;
        if (!matters || user->state == CHK_IGNORED ||
            (user->hosted->userStatus == RS_ACTIVE && host_user_has_keys_of(&view, line->own)))
            continue;
        hide(report, line, user);
        line->state = is_all_it_serves ? CHK_HIDDEN : CHK_PARTLY_HIDDEN;
    }
}

static void judge_saved(chk_report *report, chk_user *user)
{
    bool is_ignored = user->state == CHK_IGNORED;
    if (is_ignored && !was_saved_by_host(user))
        say(report, user, CHK_WARNING,
            "is refused under 'usmkitSavedUsers ignore'; move its line to a config file");
    else if (was_saved_by_host(user) && !user->is_named)
        say(report, user, CHK_WARNING, "is named by no line, %s",
            is_ignored ? "and is kept but refused"
            : report->program == CHK_SNMPD && !is_at_own_engine(report, user)
                ? "and belongs to another engine ID than snmpd's own"
                : "but can still log in; 'usmkitSavedUsers ignore' refuses it");
}

static void settle(chk_report *report)
{
    cli_map *winners = cli_zeroed(sizeof *winners);
    settle_hosted(report, winners);
    for (size_t i = 0; i < report->users.count; i++) {
        chk_user *user = report->users.items[i];
        if (!user->hosted || user->state != CHK_IN_FORCE)
            continue;
        if (report->draft.policy.ignore_saved_users && user->place.file->is_saved) {
            user->state = CHK_IGNORED;
            user->is_named = winner_for(winners, user)->user != NULL;
        } else if (user->hosted->userStatus != RS_ACTIVE) {
            user->state = CHK_INACTIVE;
        }
        settle_own(report, user);
        judge_saved(report, user);
    }
    cli_map_clear(winners);
    free(winners);
}

static uk_level level_of(const uk_user_view *view)
{
    return view->priv ? UK_AUTH_PRIV : view->auth ? UK_AUTH : UK_NO_AUTH;
}

static const uk_protocol_id *ban_on(const chk_report *report, const uk_user_view *view)
{
    return uk_policy_forbids(&report->draft.policy, view->auth, view->priv,
                             view->auth ? level_of(view) : UK_NO_AUTH);
}

/* The lines that share this one's name and engine, as during a change of protocols. */
static uk_candidates namesakes_of(const chk_report *report, const chk_user *user)
{
    uk_candidates lines = {0};
    if (user->own && strcmp(user->token, "usmkitUser") == 0) {
        uk_user_view view = chk_view(user);
        if (user->state != CHK_OUTGOING)
            uk_directory_find(&report->draft.users, view.name, view.engine, &lines);
        if (user->state == CHK_OUTGOING || report->program == CHK_CLIENT)
            uk_directory_find(&report->draft.client_users, view.name, view.engine, &lines);
    }
    return lines;
}

/* Returns whether the policy has anything against the user. */
static bool judge_ban(chk_report *report, chk_user *user)
{
    uk_user_view view = chk_view(user);
    const uk_protocol_id *banned = ban_on(report, &view);
    if (!banned)
        return false;
    const chk_grant *grant = chk_grant_of(report, user);
    uk_candidates lines = namesakes_of(report, user);
    bool has_other_line = false;
    for (size_t i = 0; i < lines.count; i++)
        has_other_line |= !ban_on(report, &lines.users[i]->is);

    bool is_left_auth = banned != &view.auth->id && grant && grant->names_lower_level;
    bool is_outgoing = user->state == CHK_OUTGOING; /* other programs read that line too */
    user->state = is_left_auth ? user->state : CHK_LOCKED_OUT;
    if (report->draft.policy.lockout)
        return true; /* its cause has been reported */
    if (is_left_auth)
        say(report, user, CHK_WARNING, "is left with authNoPriv, as usmkitForbid names %s",
            banned->name);
    else if (has_other_line || is_outgoing)
        say(report, user, CHK_WARNING, "cannot use this line, as usmkitForbid names %s",
            banned->name);
    else
        say(report, user, CHK_ERROR, "is locked out%s, as usmkitForbid names %s",
            banned == &view.auth->id ? "" : " of authPriv", banned->name);
    return true;
}

static void judge_strength(chk_report *report, const chk_user *user)
{
    uk_user_view view = chk_view(user);
    bool md5 = view.auth && view.auth->hash == HC_MD5;
    bool des = view.priv && strcmp(view.priv->id.name, "DES") == 0;
    if (md5 || des)
        say(report, user, CHK_WARNING, "has %s; prefer %s",
            md5 && des ? "MD5 and DES, which are weak"
            : md5      ? "MD5, which is weak"
                       : "DES, which is weak",
            md5 && des ? "SHA-256 and AES"
            : md5      ? "SHA-256"
                       : "AES");
}

static void judge_access(chk_report *report, const chk_user *user)
{
    uk_user_view view = chk_view(user);
    bool is_agent = report->program == CHK_SNMPD;
    /* An agent has users of other engines for its informs and proxies. */
    if (report->grants_all || (is_agent && view.engine.len && !is_at_own_engine(report, user)))
        return;
    const chk_grant *grant = chk_grant_of(report, user);
    if (!grant)
        say(report, user, CHK_WARNING, "has no access rule; add %s line",
            is_agent ? "a rouser or rwuser" : "an authUser");
    else if (grant->lowest > level_of(&view))
        say(report, user, CHK_WARNING, "has no access rule at a level that it can reach");
}

/* A request is made with the first line that suits its level. */
static void judge_order(chk_report *report, const chk_user *user)
{
    uk_candidates lines = namesakes_of(report, user);
    for (size_t i = 0; i < lines.count && lines.users[i] != user->own; i++) {
        const uk_user *earlier = lines.users[i];
        const chk_user *line = report->users.items[earlier->mark];
        if (level_of(&earlier->is) >= level_of(&user->own->is) && !ban_on(report, &earlier->is) &&
            !uk_user_has_keys(earlier, &user->own->is)) {
            say(report, user, CHK_WARNING, "makes its requests with the line at %s:%lu instead",
                line->place.file->path, line->place.line);
            return;
        }
    }
}

void chk_judge(chk_report *report)
{
    chk_finish_defaults(report);
    settle(report);
    for (size_t i = 0; i < report->users.count; i++) {
        chk_user *user = report->users.items[i];
        bool admits = user->state == CHK_IN_FORCE || user->state == CHK_PARTLY_HIDDEN;
        if ((!admits && user->state != CHK_OUTGOING) || judge_ban(report, user))
            continue;
        judge_strength(report, user);
        if (report->program == CHK_CLIENT)
            judge_order(report, user);
        else if (admits)
            judge_access(report, user);
    }
    chk_judge_settings(report);
    chk_sort_findings(report);
}
