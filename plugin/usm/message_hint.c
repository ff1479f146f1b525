#include "message_hint.h"

#include "usm/base/text.h"

#include <stdio.h>

#define SAY(...) snprintf(hint, UK_HINT_SIZE, __VA_ARGS__)

static void explain_mac_length(size_t len, const uk_auth_protocol *ours, char *hint)
{
    const char *fits[2] = {NULL, NULL};
    for (size_t i = 0; i < UK_AUTH_COUNT; i++)
        if (uk_auth_protocols[i].mac_len == len)
            fits[fits[0] != NULL] = uk_auth_protocols[i].id.name;

    if (fits[0])
        SAY("a %zu-octet MAC means %s%s%s; this user has %s", len, fits[0], fits[1] ? " or " : "",
            fits[1] ? fits[1] : "", ours->id.name);
    else
        SAY("no protocol has a %zu-octet MAC; this user has %s, which needs %zu: the sender cuts "
            "its MAC to the wrong length",
            len, ours->id.name, ours->mac_len);
}

static void explain_mismatch(const uk_user_view *user, char *hint)
{
    const char *other = user->auth->hash == HC_MD5    ? ", or the sender uses SHA"
                        : user->auth->hash == HC_SHA1 ? ", or the sender uses MD5"
                                                      : "";
    SAY("the authentication passphrase differs%s; this user has %s: compare its createUser or "
        "usmkitUser line with the sender's settings",
        other, user->auth->id.name);
}

static void explain_unknown_user(const uk_message *msg, bool is_own_engine, char *hint)
{
    const char *keys = msg->level == UK_AUTH_PRIV ? "AUTH SECRET PRIV SECRET" : "AUTH SECRET";
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
    if (msg->user.len == 0)
        SAY("the message names no user; set one at the sender");
    else if (memchr(msg->user.data, '\0', msg->user.len))
        SAY("the user name contains a NUL octet, so it matches nobody");
    else if (msg->engine.len == 0)
        SAY("the message has no engine ID; give the sender one, or add 'usmkitUser NAME %s'", keys);
    else if (is_own_engine)
        SAY("no such user; add 'createUser NAME %s' or 'usmkitUser NAME %s'", keys, keys);
    else
        SAY("no such user for this engine ID; add 'createUser -e 0x%s NAME %s', or "
            "'usmkitUser NAME %s' for every engine",
            uk_hex(msg->engine, engine, sizeof engine), keys, keys);
}

static void explain_foreign_engine(const uk_message *msg, const uk_outcome *outcome, char *hint)
{
    if (msg->engine.len == 0)
        SAY("the message has a MAC but no engine ID; give the sender one");
    else
        SAY("a request or inform must carry the receiver's own engine ID; remove the engine ID "
            "from the sender's settings, so that it discovers it%s",
            outcome->role == UK_AGENT || outcome->authentic
                ? ""
                : ". A trap needs a createUser -e or usmkitUser line");
}

static void explain_clock(const uk_message *msg, const uk_outcome *outcome, char *hint)
{
    const char *cause =
        "the sender's copy of this engine's clock is out of date, as after a restart, and it is "
        "told the right one; if it recurs, this is a replay or two devices share this engine ID";
    /* What asks for a Report is likely a request or inform, and relaxing admits no request. */
    if (outcome->status == UK_STALE_THERE && msg->reportable)
        cause = "a replay, two devices with one engine ID, or an inform that should carry the "
                "receiver's engine ID";
    else if (outcome->status == UK_STALE_THERE)
        cause = "a replay, two devices with one engine ID, or a restart that did not raise "
                "engineBoots, which 'usmkitClock relaxed NAME' allows";
    if (msg->time.boots == UK_TIME_MAX)
        SAY("engineBoots has reached its limit; give the engine a new ID and reset its boots");
    else
        SAY("boots %u time %u where boots %u time %u is due: %s", msg->time.boots, msg->time.time,
            outcome->expected.boots, outcome->expected.time, cause);
}

static void explain_horizon(const uk_outcome *outcome, char *hint)
{
    SAY("the replay guard no longer remembers messages with this time; %s",
        outcome->is_own_engine
            ? "this one is a replay, or came late amid more traffic than the guard can hold"
            : "if the sender's clock stands still, add 'usmkitClock relaxed NAME'");
}

static const char *const flaw_hints[] = {
    [UK_NO_FLAW] = "the header or the USM parameters are not valid BER, or a field is too long",
    [UK_LONG_ENGINE] = "the engine ID is longer than 64 octets; the sender is faulty",
    [UK_CLOCK_OUT_OF_RANGE] = ("engineBoots or engineTime is negative or above 2147483647, which "
                               "RFC 3414 forbids; the sender's clock is faulty"),
    [UK_LONG_NAME] = "the user name is longer than the 32 octets that RFC 3414 allows",
};

static void explain_decryption(const uk_user *user, char *hint)
{
    const uk_priv_protocol *priv = user->is.priv;
    bool has_twin = priv->block_len == 1 && priv->key_len > user->is.auth->key_len;
    if (!uk_user_is_usable(user, UK_AUTH_PRIV))
        SAY("this user's privacy key does not fit %s, or is made of zeros, as when a passphrase is "
            "too short; define the user again",
            priv->id.name);
    else
        SAY("the MAC is right, so the privacy passphrase or the cipher differs; this user has %s%s",
            priv->id.name, has_twin ? ", and AES keys extend differently with and without -C" : "");
}

static void explain_forbidden(const uk_outcome *outcome, char *hint)
{
    if (outcome->lockout)
        SAY("every protocol is forbidden because %s; see the error logged at start",
            outcome->lockout);
    else
        SAY("usmkitForbid names %s; move this user to another protocol, or change that line",
            outcome->forbidden->name);
}

static const char *const fixed_hints[UK_INTERNAL_ERROR + 1] = {
    [UK_BAD_DATA] = "the message body is not what its security level calls for",
    [UK_KEY_UNUSABLE] =
        ("this user has no authentication key of its protocol's length, or one made of "
         "zeros, as when a passphrase is too short; define the user again"),
    [UK_BAD_SALT] = "the privacy parameters are not 8 octets long; the sender is faulty",
    [UK_REPLAYED] = ("these exact octets were accepted before: a replay, or a retransmission that "
                     "'usmkitReplayGuard no' would let through"),
    [UK_INTERNAL_ERROR] = "out of memory, or OpenSSL does not offer this user's protocols",
};

const char *uk_message_hint(const uk_message *msg, const uk_outcome *outcome,
                            char hint[UK_HINT_SIZE])
{
    const uk_user *user = outcome->user;
    if (outcome->explanation) {
        SAY("%s", outcome->explanation);
        return hint;
    }
    switch (outcome->status) {
    case UK_BAD_PARAMETERS:
        SAY("%s", flaw_hints[msg->flaw]);
        break;
    case UK_FOREIGN_ENGINE:
        explain_foreign_engine(msg, outcome, hint);
        break;
    case UK_NO_SUCH_USER:
        explain_unknown_user(msg, outcome->is_own_engine, hint);
        break;
    case UK_TOO_OLD_TO_CHECK:
        explain_horizon(outcome, hint);
        break;
    case UK_LEVEL_UNSUPPORTED:
        SAY("the message is %s but this user has no %s protocol; add one to its line",
            uk_level_name(msg->level), user->is.auth ? "privacy" : "authentication");
        break;
    case UK_PROTOCOL_FORBIDDEN:
        explain_forbidden(outcome, hint);
        break;
    case UK_MAC_LENGTH:
        explain_mac_length(msg->auth_params.len, user->is.auth, hint);
        break;
    case UK_MAC_MISMATCH:
        explain_mismatch(&user->is, hint);
        break;
    case UK_STALE_HERE:
    case UK_STALE_THERE:
        explain_clock(msg, outcome, hint);
        break;
    case UK_BAD_CIPHERTEXT_LENGTH:
        SAY("the encrypted data is not whole 8-octet blocks, which suggests AES; this user has %s",
            user->is.priv->id.name);
        break;
    case UK_UNDECRYPTABLE:
        explain_decryption(user, hint);
        break;
    default:
        SAY("%s", fixed_hints[outcome->status] ? fixed_hints[outcome->status] : "");
    }
    return hint;
}

const char *uk_report_hint(uk_report report)
{
    static const char *const hints[] = {
        [UK_REPORT_NONE] = "",
        [UK_REPORT_UNSUPPORTED_LEVEL] = "the other end does not allow this security level or these "
                                        "protocols for the user (check -l, -a and -x)",
        [UK_REPORT_NOT_IN_TIME_WINDOW] = "the other end found the message's clock out of date; "
                                         "once is normal, and more means that its clock jumps or "
                                         "that two devices share its engine ID",
        [UK_REPORT_UNKNOWN_USER] = "the other end has no user of this name (check -u)",
        [UK_REPORT_UNKNOWN_ENGINE] =
            "the other end has another engine ID; that is normal in "
            "discovery, and otherwise the sender's is wrong or out of date",
        [UK_REPORT_WRONG_DIGEST] = "the other end knows the user but not this authentication "
                                   "passphrase or protocol (check -A and -a)",
        [UK_REPORT_DECRYPTION_ERROR] = "the other end could not decrypt, so the privacy passphrase "
                                       "or the cipher differs (check -X and -x)",
        [UK_REPORT_UNKNOWN_MODEL] = "the other end does not support this security model",
        [UK_REPORT_INVALID_MESSAGE] = "the other end found the message's flags invalid",
        [UK_REPORT_UNKNOWN_HANDLER] = "the other end does not handle this kind of PDU or this "
                                      "context engine ID; the port may be wrong (check -E)",
        [UK_REPORT_BAD_CONTEXT] = "the other end has no such context (check -n)",
        [UK_REPORT_OTHER] = "the other end sent a Report that no SNMPv3 RFC defines",
    };
    return hints[report];
}
