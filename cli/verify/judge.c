#include "judge.h"

#include "banned.h"
#include "capture/sniff.h"
#include "capture/streams.h"
#include "credentials/pitfalls.h"
#include "pdu.h"
#include "usm/base/ber.h"
#include "usm/base/text.h"

#include <stdio.h>

#define SAY(...) (snprintf(judge->hint, sizeof judge->hint, __VA_ARGS__), judge->hint)

_Static_assert((long)VF_MESSAGE_MAX >= (long)CAP_STREAM_MESSAGE_MAX, "room for any plaintext");

/* One user name at one engine. */
typedef struct {
    cli_entry entry;
    uk_candidates candidates;
    cred_user *given[UK_CANDIDATES_MAX]; /* where each candidate came from */
    const uk_auth_protocol *banned_auth; /* of a user who is therefore no candidate */
    const uk_priv_protocol *banned_priv; /* of one who is a candidate without privacy */
    vf_case failures;
    void *memo;
} pair;

static void drop_pair(vf_judge *judge, pair *p)
{
    for (size_t i = 0; i < p->candidates.count; i++)
        uk_user_free(p->candidates.users[i]);
    vf_case_clear(&p->failures);
    cli_map_remove(&judge->pairs, p);
}

static void add_candidate(vf_judge *judge, pair *p, cred_user *given, uk_span engine)
{
    if (given->is.auth && vf_bans_auth(given->is.auth)) {
        p->banned_auth = given->is.auth;
        return;
    }
    uk_user_line line;
    cred_to_line(given, &line);
    if (line.priv && vf_bans_priv(line.priv)) {
        p->banned_priv = line.priv;
        vf_drop_privacy(&line);
    }
    uk_user *user = vf_ready_user(&judge->doctor, &line, engine);
    hc_wipe(&line, sizeof line);
    if (user) {
        p->given[p->candidates.count] = given;
        p->candidates.users[p->candidates.count++] = user;
    }
}

/* NULL if no user of this name was given, for any engine. */
static pair *pair_for(vf_judge *judge, const uk_message *msg)
{
    cli_entry *newest = cli_map_newest(&judge->pairs);
    if (newest && cred_key_is(newest->key, msg->user, msg->engine))
        return (pair *)newest;
    uint8_t octets[CRED_KEY_SIZE];
    uk_span key = cred_key(msg->user, msg->engine, octets);
    cred_store *store = judge->doctor.store;
    pair *p = cli_map_find(&judge->pairs, key);
    if (p || !cred_find_similar(store, msg->user))
        return p;

    if (judge->pairs.table.count == VF_KEYED_PAIRS_MAX) {
        drop_pair(judge, cli_map_oldest(&judge->pairs));
        judge->evictions++;
    }
    p = cli_map_add(&judge->pairs, key, sizeof *p);
    vf_note_engine(&judge->doctor, msg->engine);
    cred_user *chains[] = {msg->engine.len ? cred_find(store, msg->user, msg->engine) : NULL,
                           cred_find(store, msg->user, (uk_span){NULL, 0})};
    for (size_t i = 0; i < UK_COUNT(chains); i++)
        for (cred_user *given = chains[i]; given; given = given->next)
            add_candidate(judge, p, given, msg->engine);
    return p;
}

static void process(vf_judge *judge, const uk_message *msg, const pair *p, uk_outcome *outcome)
{
    static const uk_receiver observer = {.role = UK_OBSERVER};
    static const uk_candidates nobody;
    uk_process_incoming(&observer, msg, p ? &p->candidates : &nobody, judge->doctor.plaintext,
                        outcome);
    uk_keys_release(outcome->keys);
    outcome->keys = NULL;
}

static void conclude(vf_finding *finding, vf_verdict verdict, const char *hint)
{
    finding->verdict = verdict;
    finding->hints[VF_ON_VERDICT] = hint;
}

static const char *explain_stranger(vf_judge *judge, const uk_message *msg, pair *p)
{
    cred_user *similar = p ? cred_find_similar(judge->doctor.store, msg->user) : NULL;
    if (!similar)
        return "there are no credentials for this user; add -u, -a and -A, or -c FILE";
    if (!uk_span_equal(similar->is.name, msg->user))
        return "your user's name differs from this one in letter case, which counts; correct -u";
    if (similar->is.engine.len == 0 || uk_span_equal(similar->is.engine, msg->engine))
        return uk_message_hint(msg, &(uk_outcome){.status = UK_INTERNAL_ERROR}, judge->hint);

    char hex[UK_HEX_SIZE(UK_ENGINE_MAX)];
    const char *found = vf_trial_hint(&judge->doctor, &p->failures, msg, &similar, 1, false);
    if (found)
        return found;
    return SAY("this user's key was localized to another engine ID (%s); give its passphrase "
               "without -e, or with the engine ID of this message",
               uk_hex(similar->is.engine, hex, sizeof hex));
}

static cred_user *given_as(const pair *p, const uk_user *candidate)
{
    size_t i = 0;
    while (i + 1 < p->candidates.count && p->candidates.users[i] != candidate)
        i++;
    return p->given[i];
}

static const char *explain_spelling(uk_key_view secret)
{
    if (secret.kind == UK_PASSPHRASE && cred_has_curly_quote(secret.octets))
        return "the passphrase does not fit, perhaps because the typographic (curly) quotes around "
               "it are taken as part of it; type plain quotes in their place";
    return NULL;
}

static const char *explain_digest(vf_judge *judge, const uk_message *msg, pair *p,
                                  const uk_outcome *outcome)
{
    const uk_user_view *is = &outcome->user->is;
    const char *found =
        vf_trial_hint(&judge->doctor, &p->failures, msg, p->given, p->candidates.count, false);
    found = found ? found : explain_spelling(given_as(p, outcome->user)->is.auth_key);
    if (found)
        return found;
    if (vf_banned_auth_for(msg))
        return SAY(
            "either the authentication secret differs from the sender's (check -A), or the "
            "sender uses a protocol that we cannot try: this host's OpenSSL does not allow %s",
            vf_banned_auth_for(msg));
    if (outcome->status == UK_MAC_MISMATCH && is->auth_key.kind == UK_LOCALIZED_KEY)
        return "the key does not fit: it was localized to another engine ID, or made from another "
               "passphrase; give the passphrase to tell which";
    if (outcome->status == UK_MAC_MISMATCH && p->failures.ruled_out[false] &&
        given_as(p, outcome->user)->is.auth_key.kind == UK_PASSPHRASE)
        return "the authentication passphrase differs from the sender's, whatever the protocol; "
               "check -A, or this user's line";
    return uk_message_hint(msg, outcome, judge->hint);
}

static const char *explain_decryption(vf_judge *judge, const uk_message *msg, pair *p,
                                      const uk_outcome *outcome)
{
    cred_user *given = given_as(p, outcome->user);
    const char *found = vf_trial_hint(&judge->doctor, &p->failures, msg, &given, 1, true);
    found = found ? found : explain_spelling(given->is.priv_key);
    if (found)
        return found;
    if (vf_banned_priv())
        return SAY(
            "the MAC is right, so either the privacy secret differs from the sender's (check "
            "-X), or the sender uses a cipher that we cannot try: this host's OpenSSL does not "
            "allow %s",
            vf_banned_priv());
    if (p->failures.ruled_out[true] && given->is.priv_key.kind != UK_LOCALIZED_KEY)
        return "the MAC is right, but the privacy passphrase differs from the sender's, whatever "
               "the cipher; check -X, or this user's line";
    /* A length that suggests AES comes and goes by chance, and would split one problem in two. */
    uk_outcome plain = {.status = UK_UNDECRYPTABLE, .user = outcome->user};
    return uk_message_hint(msg, &plain, judge->hint);
}

/* A user who was given without a privacy secret can still have the MAC checked. */
static bool lacks_only_privacy(vf_judge *judge, const uk_message *msg, const pair *p,
                               uk_outcome *outcome)
{
    bool lacks_privacy = false;
    for (size_t i = 0; i < p->candidates.count; i++)
        lacks_privacy |= !p->candidates.users[i]->is.priv;
    if (msg->level != UK_AUTH_PRIV || outcome->authentic || !lacks_privacy)
        return false;
    uk_message signed_only = *msg;
    signed_only.level = UK_AUTH;
    process(judge, &signed_only, p, outcome);
    return outcome->authentic;
}

static const char *explain_ban(vf_judge *judge, const char *step, const uk_protocol_id *protocol,
                               char flag)
{
    return SAY("%s: this host's OpenSSL does not allow %s, as in FIPS mode; run this on another "
               "host, or correct -%c if the sender uses another protocol",
               step, protocol->name, flag);
}

/* False if no ban is to blame. */
static bool judge_ban(vf_judge *judge, const pair *p, const uk_outcome *outcome,
                      vf_finding *finding)
{
    const uk_message *msg = &finding->msg;
    uk_outcome signed_only = *outcome;
    if (p->banned_priv && msg->level == UK_AUTH_PRIV &&
        (outcome->authentic || lacks_only_privacy(judge, msg, p, &signed_only)))
        conclude(finding, VF_NO_CREDENTIALS,
                 explain_ban(judge, "the MAC is right, but the message stays encrypted",
                             &p->banned_priv->id, 'x'));
    else if (p->banned_auth && !outcome->authentic &&
             (p->candidates.count == 0 || p->banned_auth->mac_len == msg->auth_params.len))
        conclude(finding, VF_NO_CREDENTIALS,
                 explain_ban(judge, "the MAC cannot be checked", &p->banned_auth->id, 'a'));
    return finding->hints[VF_ON_VERDICT];
}

static void judge_refusal(vf_judge *judge, pair *p, uk_outcome *outcome, vf_finding *finding)
{
    const uk_message *msg = &finding->msg;
    uk_reason reason = uk_status_reason(outcome->status);
    if (p && reason != UK_MALFORMED && judge_ban(judge, p, outcome, finding))
        return;
    if (reason == UK_UNKNOWN_USER)
        conclude(finding, VF_NO_CREDENTIALS, explain_stranger(judge, msg, p));
    else if (!p || reason == UK_MALFORMED || outcome->status == UK_BAD_SALT)
        conclude(finding,
                 reason == UK_DECRYPTION_ERROR && msg->level == UK_AUTH_PRIV ? VF_DECRYPTION_ERROR
                                                                             : VF_MALFORMED,
                 uk_message_hint(msg, outcome, judge->hint));
    else if (lacks_only_privacy(judge, msg, p, outcome))
        conclude(
            finding, VF_NO_CREDENTIALS,
            "the MAC is right, but the message is encrypted and this user has no privacy secret; "
            "add -x and -X");
    else if (uk_status_reason(outcome->status) == UK_WRONG_DIGEST)
        conclude(finding, VF_WRONG_DIGEST, explain_digest(judge, msg, p, outcome));
    else if (reason == UK_DECRYPTION_ERROR)
        conclude(finding, VF_DECRYPTION_ERROR, explain_decryption(judge, msg, p, outcome));
    else
        conclude(finding, VF_NO_CREDENTIALS, uk_message_hint(msg, outcome, judge->hint));
}

static void judge_parsed(vf_judge *judge, vf_finding *finding)
{
    const uk_message *msg = &finding->msg;
    pair *p = msg->level == UK_NO_AUTH ? NULL : pair_for(judge, msg);
    uk_outcome outcome;
    finding->memo = p ? &p->memo : NULL;
    process(judge, msg, p, &outcome);
    if (outcome.status == UK_OK) {
        finding->verdict = outcome.authentic ? VF_OK : VF_UNAUTHENTICATED;
        finding->user = outcome.user;
        finding->pdu = outcome.pdu;
        finding->has_pdu = true;
    } else {
        judge_refusal(judge, p, &outcome, finding);
        finding->has_pdu =
            msg->level != UK_AUTH_PRIV && uk_scoped_pdu_parse(msg->data, &finding->pdu);
    }
    if (!p)
        vf_note_engine(&judge->doctor, msg->engine);
}

static const char *const losses[] = {
    [CAP_SNAPPED] = "the capture's snap length cut this message short, so it cannot be checked; "
                    "capture again with 'tcpdump -s 0', and have any mirror copy whole packets",
    [CAP_LOST_FRAGMENT] = "an IP fragment of this message is not in the capture; a port filter "
                          "drops all but the first, so filter by host, or else look for loss on "
                          "the path",
    [CAP_LOST_SEGMENT] = "a TCP segment of this message is not in the capture",
    [CAP_STREAM_ENDED] = "the capture or the TCP connection ends within this message",
    [CAP_DUMP_ENDED] = "the dump ends, or has a missing or damaged line, before the message does; "
                       "copy all of it again",
    [CAP_OVER_LIMIT] = "this message was dropped at a limit on reassembly; filter the capture down "
                       "to fewer hosts",
};

/* A common fault: a counter from 128 on, written without the zero octet that keeps it positive. */
static bool has_negative_clock(const uk_message *msg)
{
    if (!msg->engine.data)
        return false;
    size_t read = (size_t)(msg->engine.data - msg->whole.data) + msg->engine.len;
    uk_span rest = cap_after(msg->whole, read);
    uk_span number;
    for (int i = 0; i < 2 && uk_ber_read(&rest, UK_BER_INTEGER, &number); i++)
        if (number.len && number.data[0] & 0x80)
            return true;
    return false;
}

static void judge_unparsed(vf_judge *judge, uk_parse_result result, vf_finding *finding)
{
    uk_message *msg = &finding->msg;
    uk_span octets = finding->captured->octets;
    uint64_t size;
    if (has_negative_clock(msg)) {
        conclude(finding, VF_MALFORMED,
                 "engineBoots or engineTime is encoded as a negative number; the sender is faulty");
    } else if (result == UK_UNPARSABLE) {
        conclude(finding, VF_MALFORMED,
                 uk_message_hint(msg, &(uk_outcome){.status = UK_BAD_PARAMETERS}, judge->hint));
    } else if (cap_sniff(octets, &size) == CAP_V3 && size <= octets.len) {
        conclude(finding, msg->level == UK_NO_AUTH ? VF_UNAUTHENTICATED : VF_NO_CREDENTIALS,
                 "this message uses another security model than USM, so it cannot be checked");
    } else {
        vf_parse_start(octets, judge->doctor.plaintext, msg);
        conclude(finding, VF_MALFORMED,
                 "the datagram is whole, but shorter than its message claims to be; the sender is "
                 "faulty");
    }
}

void vf_judge_message(vf_judge *judge, const cap_message *captured, vf_finding *finding)
{
    *finding = (vf_finding){.captured = captured};
    uk_message *msg = &finding->msg;
    if (captured->truncated) {
        vf_parse_start(captured->octets, judge->doctor.plaintext, msg);
        conclude(finding, VF_TRUNCATED, losses[captured->truncated]);
    } else {
        uk_parse_result result = uk_message_parse(captured->octets, msg);
        if (result == UK_PARSED)
            judge_parsed(judge, finding);
        else
            judge_unparsed(judge, result, finding);
    }
    /* The flags come before the engine ID. */
    finding->may_be_authenticated =
        finding->verdict != VF_UNAUTHENTICATED && (msg->level != UK_NO_AUTH || !msg->engine.data);
}

void vf_judge_clear(vf_judge *judge)
{
    while (cli_map_oldest(&judge->pairs))
        drop_pair(judge, cli_map_oldest(&judge->pairs));
    uk_key_cache_wipe(&judge->doctor.master_keys);
    hc_wipe(judge->doctor.plaintext, sizeof judge->doctor.plaintext);
}
