#include "settle.h"

#include "netsnmp/config/print.h"
#include "netsnmp/config/user_parser.h"

static const char saved_advice[] =
    "add 'usmkitSavedUsers ignore', or stop the daemon and delete that line";

/* The line that the host's table ends up with, for one name and engine. */
typedef struct {
    cli_entry entry;
    chk_user *user;
} winner;

/* As against a createUser line that someone has put in the persistent file. */
static bool was_saved_by_host(const chk_user *user)
{
    return user->place.file->is_saved && strcmp(user->token, "usmUser") == 0;
}

static bool is_at_own_engine(const chk_report *report, const chk_user *user)
{
    return chk_is_own_engine(report, chk_view(user).engine);
}

static void hide(chk_report *report, chk_user *line, const chk_user *by)
{
    bool is_saved = was_saved_by_host(by);
    chk_say(report, line, CHK_ERROR, "is hidden by the %s at %s:%lu, which %s%s%s",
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
        bool is_same =
            user->hosted->userStatus == RS_ACTIVE && host_user_has_keys_of(&view, line->own);
        user->is_superseded |= matters && is_same;
        if (!matters || user->state == CHK_IGNORED || is_same)
            continue;
        hide(report, line, user);
        line->state = is_all_it_serves ? CHK_HIDDEN : CHK_PARTLY_HIDDEN;
    }
}

static void judge_saved(chk_report *report, chk_user *user)
{
    bool is_ignored = user->state == CHK_IGNORED;
    bool is_heard = report->program != CHK_SNMPD || is_at_own_engine(report, user);
    if (is_ignored && !was_saved_by_host(user))
        chk_say(report, user, CHK_WARNING,
                "is refused under 'usmkitSavedUsers ignore'; move its line to a config file");
    else if (is_ignored && !user->is_superseded && is_heard &&
             user->hosted->userStatus == RS_ACTIVE)
        chk_say(report, user, CHK_WARNING,
                "%s and is refused, but would work again without the module; stop the daemon and "
                "delete this line",
                user->is_named ? "has other keys than its usmkitUser line" : "is named by no line");
    else if (was_saved_by_host(user) && !user->is_named)
        chk_say(report, user, CHK_WARNING, "is named by no line, %s",
                is_ignored ? "and is kept but refused"
                : is_heard ? "but can still log in; 'usmkitSavedUsers ignore' refuses it"
                           : "and belongs to another engine ID than snmpd's own");
}

void chk_settle_users(chk_report *report)
{
    cli_map *winners = cli_zeroed(sizeof *winners);
    settle_hosted(report, winners);
    for (size_t i = 0; i < report->users.count; i++) {
        chk_user *user = report->users.items[i];
        if (!user->hosted || user->state != CHK_IN_FORCE)
            continue;
        if (report->draft.policy.ignore_saved_users && user->place.file->is_saved) {
            user->state = CHK_IGNORED;
            user->is_named = user->is_superseded = winner_for(winners, user)->user != NULL;
        } else if (user->hosted->userStatus != RS_ACTIVE) {
            user->state = CHK_INACTIVE;
        }
        settle_own(report, user);
        judge_saved(report, user);
    }
    cli_map_clear(winners);
    free(winners);
}
