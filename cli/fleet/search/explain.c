#include "explain.h"

#include "usm/message_hint.h"
#include "verify/pdu.h"

#include <errno.h>

static const char *noun_for(uk_key_view secret)
{
    return secret.kind == UK_PASSPHRASE ? "passphrase" : "key";
}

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

static void explain_differences(const fl_way *way, fl_diagnosis *out)
{
    const fl_user *given = way->user;
    const char *noun = noun_for(given->is.auth_key);
    const char *joint = out->hint[0] ? "; also, " : "not as given: ";
    if (way->auth_is_swapped != way->priv_is_swapped && way->end >= FL_DENIED)
        fl_add_hint(out, "%sit takes the %s of -%c for both authentication and privacy", joint,
                    noun, way->auth_is_swapped ? 'X' : 'A');
    else if (way->auth_is_swapped)
        fl_add_hint(out, "%sthe two %ss are swapped, so exchange -A and -X", joint, noun);
    joint = way->auth_is_swapped || (way->priv_is_swapped && way->end >= FL_DENIED) ? "; " : joint;

    if (!given->auth_left_out && way->auth != given->is.auth) {
        fl_add_hint(out, "%sit uses %s where %s was given, so use -a %s", joint, way->auth->id.name,
                    given->is.auth->id.name, way->auth->id.name);
        joint = "; ";
    }
    if (given->priv_left_out || way->priv == given->is.priv || way->end < FL_DENIED)
        return;
    bool is_kin = way->priv->block_len == 1 && given->is.priv->block_len == 1 &&
                  way->priv->key_len == given->is.priv->key_len;
    fl_add_hint(out, "%sit uses %s%s where %s was given, so use -x %s", joint, way->priv->id.name,
                is_kin ? ", the other AES key extension," : "", given->is.priv->id.name,
                way->priv->id.name);
}

static void explain_denial(const fl_search *s, fl_diagnosis *out)
{
    static const char *const words[] = {
        [UK_NO_AUTH] = "noauth", [UK_AUTH] = "auth", [UK_AUTH_PRIV] = "priv"};
    uk_level level = fl_way_level(s->best);
    long error = s->response.error;
    char room[VF_ERROR_NAME_SIZE];
    if (!s->user) {
        fl_conclude(out, FL_ACCESS_DENIED, FL_STEP_READ, "%s", uk_report_hint(s->report));
        return;
    }
    fl_conclude(out, FL_ACCESS_DENIED, FL_STEP_READ, "it takes this user at %s, but ",
                uk_level_name(level));
    if (error)
        fl_add_hint(out, "answers a read with %s; ", vf_error_name((uint32_t)error, room));
    else
        fl_add_hint(out, "shows it no object; ");
    if (level < UK_AUTH_PRIV)
        fl_add_hint(out, "it may want a higher level (give %s), or else ",
                    level == UK_AUTH ? "-X" : "-A and -X");
    fl_add_hint(out, "give the user a group with a read view (in snmpd.conf: rouser USER %s)",
                words[level]);
}

static void explain_level(const fl_way *way, fl_diagnosis *out)
{
    static const char *const advice[] = {
        [UK_NO_AUTH] = "give -A, and -X if the user has privacy",
        [UK_AUTH] = "the user may need privacy (give -X), or have no authentication",
        [UK_AUTH_PRIV] = "the user may have no privacy there (leave out -X), or the device may "
                         "forbid its protocols",
    };
    uk_level level = fl_way_level(way);
    bool is_known = fl_key_is_known(way);
    fl_conclude(out, FL_UNSUPPORTED_LEVEL, is_known ? FL_STEP_DECRYPT : FL_STEP_MAC,
                "it knows the user%s, but refuses %s; %s", is_known ? " and takes the MAC" : "",
                level == UK_AUTH_PRIV && way->refuses_level[UK_AUTH] && !is_known
                    ? "authPriv and authNoPriv"
                    : uk_level_name(level),
                level == UK_AUTH_PRIV && way->refuses_level[UK_AUTH] && !is_known
                    ? "the user may have no authentication there, or the device may forbid its "
                      "protocols"
                    : advice[level]);
}

static void explain_cipher(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    const char *noun = noun_for(way->user->is.priv_key);
    if (!way->priv)
        fl_conclude(out, FL_NO_ANSWER, FL_STEP_READ,
                    "it takes the MAC, but leaves the read unanswered; it may want privacy (give "
                    "-X), or drop what its access rules deny");
    else if (way->end == FL_WRONG_CIPHER)
        fl_conclude(out, FL_DECRYPTION_ERROR, FL_STEP_DECRYPT,
                    "it takes the MAC, but reports that it cannot decrypt; the privacy %s or the "
                    "cipher is wrong, so check -X",
                    noun);
    else
        fl_conclude(out, FL_DECRYPTION_ERROR, FL_STEP_DECRYPT,
                    "it takes the MAC, but answered no encrypted request; probably the privacy %s "
                    "or the cipher is wrong, as snmpd is silent on those, so check -X",
                    noun);
    if (way->priv && way->end != FL_WRONG_CIPHER)
        fl_add_hint(out, ", and that the user has privacy there");
    if (s->peer->manners->context.len && way->end != FL_WRONG_CIPHER)
        fl_add_hint(out, "; snmpd is as silent on a wrong -n");
}

static void explain_key(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    if (way->key == FL_KEY_NO_USER)
        fl_conclude(out, FL_UNKNOWN_USER, FL_STEP_USER,
                    "it has no user of this name; check -u, letter case included, or create the "
                    "user there");
    else if (way->key == FL_KEY_ODD_REPORT)
        fl_conclude(out, s->report == UK_REPORT_BAD_CONTEXT ? FL_ACCESS_DENIED : FL_BAD_ANSWER,
                    FL_STEP_USER, "%s", uk_report_hint(s->report));
    else if (way->key == FL_KEY_WRONG)
        fl_conclude(
            out, FL_WRONG_DIGEST, FL_STEP_MAC,
            "the MAC does not fit its key; the authentication %s or protocol is wrong, so check "
            "-A, or create the user again if the engine ID has changed since",
            noun_for(way->user->is.auth_key));
    else if (way->key == FL_KEY_IGNORED && way->name == FL_NAME_KNOWN)
        fl_conclude(out, FL_WRONG_DIGEST, FL_STEP_MAC,
                    "it knows the user, but answered no signed request; probably the "
                    "authentication %s or protocol is wrong, so check -A",
                    noun_for(way->user->is.auth_key));
    else if (way->key == FL_KEY_IGNORED)
        fl_conclude(out, FL_NO_ANSWER, FL_STEP_USER,
                    "it answers discovery, but not this user; some devices are silent on a wrong "
                    "user, key or protocol, or on a source that the user may not come from");
    else
        explain_level(way, out);
    if (way->key == FL_KEY_WRONG && s->unanswered)
        fl_add_hint(out,
                    "; it left other attempts unanswered, and may have locked this sender out");
}

static void explain_failure(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    fl_peer *peer = s->peer;
    const char *oddity = peer->oddity;
    if (s->unanswered && !fl_discover(peer))
        fl_conclude(out, FL_NO_ANSWER, fl_key_is_known(way) ? FL_STEP_DECRYPT : FL_STEP_USER,
                    "it answered at first, and now not even discovery; it may have gone down, or "
                    "locked this sender out");
    else if (oddity && (way->key == FL_KEY_IGNORED ||
                        (fl_key_is_known(way) && way->tries && way->end == FL_OPEN)))
        fl_conclude(out, FL_BAD_ANSWER, fl_key_is_known(way) ? FL_STEP_DECRYPT : FL_STEP_USER,
                    "it answers, but %s", oddity);
    else if (!fl_key_is_known(way))
        explain_key(s, out);
    else if (way->refuses_level[fl_way_level(way)])
        explain_level(way, out);
    else
        explain_cipher(s, out);

    if (s->has_more)
        fl_add_hint(out, "; --max-failures ended the search with more to try");
    else if (s->ways.count > 1 && !fl_way_is_given(&s->ways.all[s->ways.count - 1]) &&
             (out->verdict == FL_WRONG_DIGEST || out->verdict == FL_DECRYPTION_ERROR))
        fl_add_hint(out, "; the other protocols fared no better");
    if (s->ways.forbidden && out->verdict != FL_UNKNOWN_USER)
        fl_add_hint(out, "; what usmkitForbid forbids, such as %s, was not tried",
                    s->ways.forbidden->name);
}

void fl_explain_search(const fl_search *s, fl_diagnosis *out)
{
    const fl_way *way = s->best;
    const uk_protocol_id *forbidden = s->ways.forbidden_as_given;
    forbidden = forbidden || way ? forbidden : s->ways.forbidden;
    if (way && way->end == FL_READ)
        fl_conclude(out, FL_OK, FL_STEP_COUNT, "%s", "");
    else if (way && way->end == FL_DENIED)
        explain_denial(s, out);
    else if (way && way->end == FL_OUT_OF_TIME)
        fl_conclude(out, FL_NOT_IN_TIME_WINDOW, FL_STEP_MAC,
                    "it refuses the very clock that it has just reported; its clock is stuck or "
                    "faulty, or two devices share this address");
    else if (forbidden)
        fl_conclude(out, FL_FORBIDDEN, FL_STEP_USER,
                    "usmkitForbid forbids %s, so that was not sent, and nothing else fits; move "
                    "the user to other protocols",
                    forbidden->name);
    else if (way)
        explain_failure(s, out);
    else if (s->has_more)
        fl_conclude(out, FL_UNFINISHED, FL_STEP_USER,
                    "--max-failures was reached before this user's turn");
    else
        fl_conclude(out, FL_NO_CREDENTIALS, FL_STEP_USER,
                    "none of the keys that were given can be used at this device");

    if (way && fl_key_is_known(way))
        explain_differences(way, out);
    if (!s->user && fl_link_is_stopped(&s->peer->link))
        fl_conclude(out, FL_UNFINISHED, FL_STEP_USER, "%s", "");
}
