#include "explain.h"

#include "advice.h"
#include "usm/message_hint.h"

#include <errno.h>

void fl_explain_no_discovery(const fl_peer *peer, fl_diagnosis *out)
{
    int error = peer->link.error;
    if (peer->flaw)
        fl_conclude(
            out, FL_BAD_ANSWER, FL_STEP_REACH,
            "it answers, but %s, so managers refuse it; update it, or give it a new engine ID",
            peer->oddity);
    else if (peer->oddity || error == EPROTO)
        fl_conclude(out, FL_BAD_ANSWER, FL_STEP_REACH,
                    "something answers, but %s; check the port, and that SNMPv3 is on",
                    peer->oddity ? peer->oddity : "not with an SNMP message");
    else if (error == ECONNREFUSED)
        fl_conclude(out, FL_NO_ANSWER, FL_STEP_REACH,
                    "the port is closed or a firewall rejects it; check that the agent runs, and "
                    "listens on this address, port and transport");
    else if (error && error != ETIMEDOUT)
        fl_conclude(out, FL_NO_ANSWER, FL_STEP_REACH, "no answer: %s", strerror(error));
    else
        fl_conclude(out, FL_NO_ANSWER, FL_STEP_REACH,
                    "no answer to discovery, which needs no credentials; the device may be down, "
                    "have SNMPv3 off, or not admit this source, or a firewall may be in the way");
}

void fl_explain_report(uk_report report, bool has_flags, fl_diagnosis *out)
{
    const char *hint = uk_report_hint(report);
    const char *flags = has_flags ? NULL : strstr(hint, " (check -");
    fl_add_hint(out, "%.*s", (int)(flags ? (size_t)(flags - hint) : strlen(hint)), hint);
}

static void explain_report(const fl_search *s, fl_verdict verdict, fl_step step, fl_diagnosis *out)
{
    fl_conclude(out, verdict, step, "%s", "");
    fl_explain_report(s->report, fl_takes_context(s), out);
}

static void explain_level(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    uk_level level = fl_way_level(way);
    bool is_known = fl_key_is_known(way);
    bool refuses_both = level == UK_AUTH_PRIV && way->refuses_level[UK_AUTH] && !is_known;
    fl_conclude(out, FL_UNSUPPORTED_LEVEL, is_known ? FL_STEP_DECRYPT : FL_STEP_MAC,
                "it knows the user%s, but refuses %s; ", is_known ? " and takes the MAC" : "",
                refuses_both ? "authPriv and authNoPriv" : uk_level_name(level));
    if (level == UK_NO_AUTH)
        fl_add_hint(out, "the user needs authentication%s, and perhaps privacy%s",
                    fl_cite(s, " (give -A)"), fl_cite(s, " (give -X)"));
    else if (level == UK_AUTH)
        fl_add_hint(out, "the user may need privacy%s, or have no authentication",
                    fl_cite(s, " (give -X)"));
    else
        fl_add_hint(out, "the user may have no %s there%s, or the device may forbid its protocols",
                    refuses_both ? "authentication" : "privacy",
                    refuses_both ? "" : fl_cite(s, " (leave out -X)"));
}

static void explain_cipher(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    const char *noun = fl_noun_for(way->user->is.priv_key);
    if (way->end == FL_WRONG_CIPHER) {
        fl_conclude(
            out, FL_DECRYPTION_ERROR, FL_STEP_DECRYPT,
            "authentication works, but it reports that it cannot decrypt; the privacy %s or the "
            "cipher is wrong%s",
            noun, fl_cite(s, " (check -X)"));
        return;
    }
    if (way->priv)
        fl_conclude(
            out, FL_DECRYPTION_ERROR, FL_STEP_DECRYPT,
            "authentication works, but it answered no encrypted request; probably the privacy %s "
            "or the cipher is wrong%s, or the user has no privacy there",
            noun, fl_cite(s, " (check -X)"));
    else
        fl_conclude(
            out, FL_NO_ANSWER, FL_STEP_READ,
            "authentication works, but it leaves the read unanswered; it may want privacy%s, or "
            "drop what its access rules deny",
            fl_cite(s, " (give -X)"));
    fl_suspect_context(s, out);
}

static void explain_wrong_digest(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    if (!way->auth) {
        explain_level(s, out);
        return;
    }
    fl_conclude(out, FL_WRONG_DIGEST, FL_STEP_MAC,
                "it reports an authentication failure; the authentication %s or protocol is "
                "wrong%s, or the engine ID has changed since the user was created",
                fl_noun_for(way->user->is.auth_key), fl_cite(s, " (check -A)"));
    if (!way->priv)
        fl_add_clause(out, "some agents report the same if the user needs privacy%s",
                      fl_cite(s, " (give -X)"));
    if (s->unanswered)
        fl_add_clause(out,
                      "it left other attempts unanswered, and may have locked this sender out");
}

static void explain_silence(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    const char *noun = fl_noun_for(way->user->is.auth_key);
    if (way->key == FL_KEY_HIDDEN)
        fl_conclude(out, FL_NO_ANSWER, FL_STEP_MAC,
                    "it knows the user, but answered no encrypted request, and does not show "
                    "why; either %s or either protocol may be wrong",
                    noun);
    else if (way->name == FL_NAME_KNOWN && !s->is_outspoken)
        fl_conclude(out, FL_WRONG_DIGEST, FL_STEP_MAC,
                    "it knows the user, but answered no signed request; probably the "
                    "authentication %s or protocol is wrong%s",
                    noun, fl_cite(s, " (check -A)"));
    else
        fl_conclude(out, FL_NO_ANSWER, FL_STEP_USER,
                    "it answers discovery, but not this user; some devices are silent on a wrong "
                    "user, key or protocol, or on a source that the user may not come from");
    fl_suspect_context(s, out);
}

static void explain_key(const fl_search *s, fl_diagnosis *out)
{
    switch (s->best->key) {
    case FL_KEY_NO_USER:
        fl_conclude(out, FL_UNKNOWN_USER, FL_STEP_USER,
                    "it has no user of this name; check %s, letter case included, or create the "
                    "user there",
                    s->has_flags ? "-u" : "the name");
        break;
    case FL_KEY_ODD_REPORT:
        explain_report(s, s->report == UK_REPORT_BAD_CONTEXT ? FL_ACCESS_DENIED : FL_BAD_ANSWER,
                       FL_STEP_USER, out);
        break;
    case FL_KEY_WRONG:
        explain_wrong_digest(s, out);
        break;
    case FL_KEY_IGNORED:
    case FL_KEY_HIDDEN:
        explain_silence(s, out);
        break;
    default:
        explain_level(s, out);
    }
}

static bool owes_a_try(const fl_search *s)
{
    for (size_t i = 0; i < s->ways.count; i++)
        if (fl_is_owed_a_try(&s->ways.all[i], s->peer->manners->retries))
            return true;
    return false;
}

/* False if the device's silence, if there was any, can be taken as its answer. */
static bool excuse_silence(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    const char *oddity = s->peer->oddity;
    fl_step step = fl_key_is_known(way) ? FL_STEP_DECRYPT : FL_STEP_USER;
    if (!fl_rests_on_silence(s))
        return false;
    fl_path path = fl_test_path(s->peer);
    if (path == FL_GONE)
        fl_conclude(out, FL_NO_ANSWER, step,
                    "it answered at first, and now not even discovery; it may have gone down, or "
                    "locked this sender out");
    else if (oddity && fl_is_unanswered(way))
        fl_conclude(out, FL_BAD_ANSWER, step, "it answers, but %s", oddity);
    else if (path == FL_UNSTEADY)
        fl_conclude(out, FL_NO_ANSWER, step,
                    "it left requests unanswered, but messages to or from it are being lost or "
                    "delayed, so that says nothing of the credentials; try again with more "
                    "retries (-r) or a longer wait (-t)");
    else if (owes_a_try(s))
        fl_conclude(out, FL_NO_ANSWER, step,
                    "it left requests unanswered, and --max-failures ended the retries too soon "
                    "to tell lost messages from wrong credentials");
    else
        return false;
    if (path == FL_STEADY && out->verdict == FL_NO_ANSWER)
        fl_suspect_context(s, out);
    return true;
}

static void explain_failure(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    if (excuse_silence(s, out))
        return;
    if (!fl_key_is_known(way))
        explain_key(s, out);
    else if (way->refuses_level[fl_way_level(way)])
        explain_level(s, out);
    else
        explain_cipher(s, out);

    if (s->has_more)
        fl_add_clause(out, "there was more to try, which a higher --max-failures would allow");
    else if (fl_blames_key(out->verdict) && !fl_way_is_given(&s->ways.all[s->ways.count - 1]))
        fl_add_clause(out, "the other protocols fared no better");

    bool is_about_auth = !fl_key_is_known(way) && s->ways.auth_ban.protocol;
    const fl_ban *ban = is_about_auth ? &s->ways.auth_ban : &s->ways.priv_ban;
    if (ban->protocol && out->verdict != FL_UNKNOWN_USER)
        fl_add_clause(out,
                      "but the credentials may be right, since what %s, such as %s, was not tried",
                      ban->reason, ban->protocol->name);
}

/* One that was given, or any if bans left nothing to try. */
static const fl_ban *decisive_ban(const fl_search *s)
{
    const fl_ways *ways = &s->ways;
    if (ways->ban_as_given.protocol || ways->count)
        return &ways->ban_as_given;
    return ways->auth_ban.protocol ? &ways->auth_ban : &ways->priv_ban;
}

void fl_explain_search(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    const fl_ban *ban = decisive_ban(s);
    if (s->user)
        fl_explain_response(s, out);
    else if (way && way->end == FL_DENIED)
        explain_report(s, FL_ACCESS_DENIED, FL_STEP_READ, out);
    else if (way && way->end == FL_SILENT_IN_CONTEXT)
        fl_conclude(out, FL_NO_ANSWER, FL_STEP_READ,
                    "the keys fit, and it answers in the default context, but not in yours; "
                    "probably it has no such context (check %s)",
                    s->peer->manners->context.len ? "-n" : "-E");
    else if (way && way->end == FL_OUT_OF_TIME)
        fl_conclude(out, FL_NOT_IN_TIME_WINDOW, FL_STEP_MAC,
                    "it refuses the very clock that it has just reported; its clock is stuck or "
                    "faulty, or two devices share this address");
    else if (ban->protocol)
        fl_conclude(out, FL_FORBIDDEN, FL_STEP_USER,
                    "%s %s, so the credentials were not tried with it; lift that restriction, or "
                    "move the user to another protocol",
                    ban->reason, ban->protocol->name);
    else if (way)
        explain_failure(s, out);
    else if (s->has_more)
        fl_conclude(out, FL_UNFINISHED, FL_STEP_USER,
                    "--max-failures was reached before this user's turn");
    else
        fl_conclude(out, FL_NO_CREDENTIALS, FL_STEP_USER,
                    "none of your keys can be used at this device");

    if (way && fl_key_is_known(way))
        fl_explain_differences(s, out);
    if (!s->user && fl_link_is_stopped(&s->peer->link))
        fl_conclude(out, FL_UNFINISHED, FL_STEP_USER, "%s", "");
}
