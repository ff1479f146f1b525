#include "judge.h"

#include "access.h"
#include "bans.h"
#include "engine.h"
#include "rights.h"
#include "sessions.h"
#include "settings.h"
#include "settle.h"
#include "users.h"

static chk_ban ban_on(const chk_report *report, const chk_peer *peer, const uk_user_view *view)
{
    return chk_ban_on(report, peer, view, view->auth ? chk_level_of(view) : UK_NO_AUTH);
}

/* The lines that share this one's name and engine, as during a change of protocols. */
static uk_candidates namesakes_of(const chk_report *report, const chk_user *user)
{
    uk_candidates lines = {0};
    if (user->own && strcmp(user->token, "usmkitUser") == 0) {
        uk_user_view view = chk_view(user);
        if (user->place.file->peer)
            uk_directory_find(&user->place.file->peer->users, view.name, view.engine, &lines);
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
    const chk_peer *peer = user->place.file->peer;
    chk_ban ban = ban_on(report, peer, &view);
    const uk_protocol_id *banned = ban.protocol;
    if (!banned)
        return false;
    const chk_grant *grant = chk_grant_of(report, user);
    uk_candidates lines = namesakes_of(report, user);
    bool has_other_line = false;
    for (size_t i = 0; i < lines.count; i++)
        has_other_line |= !ban_on(report, peer, &lines.users[i]->is).protocol;

    bool is_left_auth = banned != &view.auth->id && grant && grant->names_lower_level;
    bool is_outgoing = user->state == CHK_OUTGOING; /* other programs read that line too */
    user->state = is_left_auth ? user->state : CHK_LOCKED_OUT;
    if (report->draft.policy.lockout || (peer && peer->policy.lockout))
        return true; /* its cause has been reported */
    if (is_left_auth)
        chk_say(report, user, CHK_WARNING, "is left with authNoPriv, as %s %s", ban.cause,
                banned->name);
    else if (has_other_line || is_outgoing)
        chk_say(report, user, CHK_WARNING, "cannot use this line, as %s %s", ban.cause,
                banned->name);
    else
        chk_say(report, user, CHK_ERROR, "is locked out%s, as %s %s",
                banned == &view.auth->id ? "" : " of authPriv", ban.cause, banned->name);
    return true;
}

static void judge_strength(chk_report *report, const chk_user *user)
{
    uk_user_view view = chk_view(user);
    bool md5 = view.auth && view.auth->hash == HC_MD5;
    bool des = view.priv && strcmp(view.priv->id.name, "DES") == 0;
    if (md5 || des)
        chk_say(report, user, CHK_WARNING, "has %s; prefer %s",
                md5 && des ? "MD5 and DES, which are weak"
                : md5      ? "MD5, which is weak"
                           : "DES, which is weak",
                md5 && des ? "SHA-256 and AES"
                : md5      ? "SHA-256"
                           : "AES");
}

void chk_judge(chk_report *report, bool searches)
{
    chk_finish_defaults(report);
    chk_judge_rights(report);
    chk_settle_users(report);
    for (size_t i = 0; i < report->users.count; i++) {
        chk_user *user = report->users.items[i];
        if ((chk_admits(user) || user->state == CHK_OUTGOING) && !judge_ban(report, user))
            judge_strength(report, user);
    }
    if (report->program != CHK_CLIENT) {
        chk_judge_access(report);
        chk_judge_sessions(report);
        chk_judge_engine(report, searches);
    }
    chk_judge_settings(report);
    chk_sort_findings(report);
}
