#include "incoming.h"

#include "auth.h"
#include "usm/base/ber.h"

/* Net-SNMP refuses longer msgPrivacyParameters even where they are unused. */
enum { UNUSED_SALT_MAX = 16 };

typedef struct {
    const uk_receiver *receiver;
    const uk_message *msg;
    const uk_candidates *candidates;
    uint8_t *plaintext;
    uk_outcome *outcome;
    bool is_own_engine;
    uk_engine *engine; /* the sender's entry, if it has one */
    bool clock_was_reset;
} incoming;

/* Section 8.3.2 step 1. Net-SNMP checks this first, so its peers expect that Report. */
static uk_status check_salt(const uk_message *msg)
{
    bool fits = msg->level == UK_AUTH_PRIV ? msg->priv_params.len == UK_SALT_LEN
                                           : msg->priv_params.len <= UNUSED_SALT_MAX;
    return fits ? UK_OK : UK_BAD_SALT;
}

/* `user` may be NULL. */
static bool may_inform(const incoming *in, const uk_user *user)
{
    return in->receiver->takes_foreign_informs && user && user->is.engine.len > 0;
}

/*
 * A request or inform counts only under our own engine ID. Otherwise a SET
 * recorded at one device could be replayed at another with the same passphrase.
 * Some devices send informs under their own, and Net-SNMP's receivers take those.
 */
static bool is_misdirected(const incoming *in, const uk_scoped_pdu *pdu, const uk_user *user)
{
    return in->receiver->role != UK_OBSERVER && !in->is_own_engine &&
           uk_pdu_is_confirmed(pdu->type) && !(pdu->type == UK_PDU_INFORM && may_inform(in, user));
}

/* Step 3. The reportable flag proves nothing here: some switches set it on their traps. */
static uk_status check_engine(const incoming *in)
{
    const uk_message *msg = in->msg;
    uk_role role = in->receiver->role;
    if (in->is_own_engine || role == UK_OBSERVER)
        return UK_OK;
    if (msg->engine.len == 0 && (role == UK_AGENT || msg->reportable))
        return UK_DISCOVERY;

    uk_scoped_pdu pdu;
    /* A user of that very engine, if there is one, comes first. */
    const uk_user *first = in->candidates->count ? in->candidates->users[0] : NULL;
    if (role == UK_AGENT || (msg->engine.len == 0 && msg->level >= UK_AUTH) ||
        (role == UK_RECEIVER && msg->reportable && !first) ||
        (uk_scoped_pdu_parse(msg->data, &pdu) && is_misdirected(in, &pdu, first)))
        return UK_FOREIGN_ENGINE;
    return UK_OK;
}

/* Step 8b. */
static uk_status read_plaintext(const incoming *in)
{
    return uk_scoped_pdu_parse(in->msg->data, &in->outcome->pdu) ? UK_OK : UK_BAD_DATA;
}

/* Step 4, for a message without a MAC. Discovery is answered under the empty name. */
static uk_status accept_unauthenticated(const incoming *in)
{
    if (in->candidates->count > 0)
        in->outcome->user = in->candidates->users[0];
    else if (in->receiver->role != UK_OBSERVER &&
             (in->receiver->role == UK_AGENT || in->msg->user.len > 0))
        return UK_NO_SUCH_USER;
    return read_plaintext(in);
}

/* Step 7. The clock is only read here; commit() moves it once nothing else can fail. */
static uk_status check_time(incoming *in)
{
    const uk_receiver *receiver = in->receiver;
    uk_time claimed = in->msg->time;
    if (receiver->role == UK_OBSERVER)
        return UK_OK;

    if (in->is_own_engine) { /* 7a */
        in->outcome->expected = receiver->time;
        if (uk_is_timely_here(receiver->time, claimed))
            return UK_OK;
        return claimed.boots == 0 && claimed.time == 0 ? UK_TIME_SYNC : UK_STALE_HERE;
    }

    static const uk_clock unknown; /* 7b */
    const uk_clock *clock = receiver->session_clock ? receiver->session_clock
                            : in->engine            ? &in->engine->clock
                                                    : &unknown;
    if (uk_is_timely_there(clock, claimed, receiver->now))
        return UK_OK;
    in->outcome->expected = clock->authentic ? uk_clock_read(clock, receiver->now) : claimed;
    in->clock_was_reset = uk_policy_is_relaxed(receiver->policy, in->msg->user);
    return in->clock_was_reset ? UK_OK : UK_STALE_THERE;
}

static bool add_priv_key(const incoming *in, const uk_user *user, uk_keys *keys)
{
    if (!keys->priv.protocol && in->engine && in->engine->priv_user == user->serial) {
        memcpy(keys->priv.octets, in->engine->priv_key, sizeof keys->priv.octets);
        keys->priv.protocol = user->is.priv;
    }
    return uk_user_add_priv_key(user, keys);
}

/* Step 8a. A wrong key decrypts without complaint, so the test is whether a ScopedPDU results. */
static uk_status decrypt(const incoming *in, const uk_user *user, uk_keys *keys)
{
    const uk_message *msg = in->msg;
    uk_span data = msg->data;
    uk_span encrypted;
    if (!uk_ber_read(&data, UK_BER_OCTETS, &encrypted))
        return UK_BAD_DATA;
    if (encrypted.len != uk_padded_len(user->is.priv, encrypted.len))
        return UK_BAD_CIPHERTEXT_LENGTH;
    if (!uk_user_is_usable(user, UK_AUTH_PRIV))
        return UK_UNDECRYPTABLE;
    if (!add_priv_key(in, user, keys) ||
        !uk_decrypt(&keys->priv, msg->time, msg->priv_params.data, encrypted, in->plaintext))
        return UK_INTERNAL_ERROR;
    bool parses = uk_scoped_pdu_parse((uk_span){in->plaintext, encrypted.len}, &in->outcome->pdu);
    return parses ? UK_OK : UK_UNDECRYPTABLE;
}

static const uk_protocol_id *forbidden_protocol(const incoming *in, const uk_user *user)
{
    const uk_policy *policy = in->receiver->policy;
    return policy ? uk_policy_forbids(policy, user->is.auth, user->is.priv, in->msg->level) : NULL;
}

/* Steps 5 to 8 for one candidate. `*keys` is set if the MAC verifies. */
static uk_status try_user(incoming *in, uk_user *user, uk_keys **keys)
{
    const uk_message *msg = in->msg;
    if (!uk_user_supports(user, msg->level)) /* step 5 */
        return UK_LEVEL_UNSUPPORTED;
    if (!uk_user_is_usable(user, UK_AUTH))
        return UK_KEY_UNUSABLE;
    if (msg->auth_params.len != user->is.auth->mac_len)
        return UK_MAC_LENGTH;

    uk_keys *localized = uk_user_localize(user, msg->engine);
    if (!localized)
        return UK_INTERNAL_ERROR;
    if (!authenticateIncomingMsg(&localized->auth, msg)) { /* step 6 */
        uk_keys_release(localized);
        return UK_MAC_MISMATCH;
    }
    *keys = localized;

    if (forbidden_protocol(in, user))
        return UK_PROTOCOL_FORBIDDEN;
    uk_status status = check_time(in);
    if (status != UK_OK)
        return status;
    return msg->level == UK_AUTH_PRIV ? decrypt(in, user, localized) : read_plaintext(in);
}

/* How far a candidate got. Of several who all fail, the furthest explains the failure best. */
static int progress(uk_status status)
{
    switch (status) {
    case UK_NO_SUCH_USER:
        return 0;
    case UK_LEVEL_UNSUPPORTED:
        return 1;
    case UK_KEY_UNUSABLE:
    case UK_MAC_LENGTH:
        return 2;
    case UK_MAC_MISMATCH:
        return 3;
    case UK_BAD_CIPHERTEXT_LENGTH:
    case UK_UNDECRYPTABLE:
    case UK_INTERNAL_ERROR:
        return 4;
    case UK_PROTOCOL_FORBIDDEN:
        return 5;
    case UK_OK:
        return 7;
    default:
        return 6;
    }
}

static void consider(incoming *in, uk_user *user)
{
    uk_outcome *outcome = in->outcome;
    uk_keys *keys = NULL;
    uk_status status = try_user(in, user, &keys);
    if (progress(status) <= progress(outcome->status)) {
        uk_keys_release(keys);
        return;
    }
    uk_keys_release(outcome->keys);
    outcome->status = status;
    outcome->user = user;
    outcome->keys = keys;
    outcome->authentic = keys != NULL;
}

/* Steps 4 to 8. Users of one name may differ in any key, so each is tried until one fits. */
static uk_status authenticate(incoming *in)
{
    const uk_candidates *candidates = in->candidates;
    uk_outcome *outcome = in->outcome;
    if (in->receiver->engines && !in->is_own_engine && candidates->count > 0)
        in->engine = uk_engines_find(in->receiver->engines, in->msg->engine);

    /* Whoever last decrypted for this engine goes first, as its key is at hand. */
    uint64_t favourite = in->engine ? in->engine->priv_user : 0;
    outcome->status = UK_NO_SUCH_USER;
    for (size_t i = 0; i < candidates->count; i++)
        if (candidates->users[i]->serial == favourite)
            consider(in, candidates->users[i]);
    for (size_t i = 0; i < candidates->count && outcome->status != UK_OK; i++)
        if (candidates->users[i]->serial != favourite)
            consider(in, candidates->users[i]);

    if (outcome->status == UK_PROTOCOL_FORBIDDEN) {
        outcome->forbidden = forbidden_protocol(in, outcome->user);
        outcome->lockout = in->receiver->policy->lockout;
    }
    return outcome->status;
}

/* The host matches an answer to a request once, so answers need no guard. */
static uk_status check_replay(const incoming *in)
{
    static const uk_status statuses[] = {
        [UK_FRESH] = UK_OK,
        [UK_SEEN] = UK_REPLAYED,
        [UK_BEYOND_HORIZON] = UK_TOO_OLD_TO_CHECK,
        [UK_GUARD_NO_MEMORY] = UK_INTERNAL_ERROR,
    };
    const uk_receiver *receiver = in->receiver;
    if (!receiver->policy || !receiver->policy->replay_guard ||
        uk_pdu_is_response(in->outcome->pdu.type))
        return UK_OK;
    uk_clock_owner owner = in->is_own_engine ? UK_OWN_CLOCK
                           : uk_policy_is_relaxed(receiver->policy, in->msg->user)
                               ? UK_RELAXED_CLOCK
                               : UK_REMOTE_CLOCK;
    return statuses[uk_replay_admit(receiver->guard, receiver->engines, in->msg, owner)];
}

/* Step 7b1 and step 11: the only place where a received message changes trusted state. */
static uk_status commit(incoming *in)
{
    const uk_receiver *receiver = in->receiver;
    const uk_outcome *outcome = in->outcome;
    uk_user_remember(outcome->user, outcome->keys);
    if (in->is_own_engine || !receiver->engines)
        return UK_OK;

    uk_clock *clock = receiver->session_clock;
    if (!clock) {
        uk_engine *engine =
            in->engine ? in->engine : uk_engines_add(receiver->engines, in->msg->engine);
        if (!engine)
            return UK_INTERNAL_ERROR;
        uk_engines_touch(receiver->engines, engine);
        if (in->msg->level == UK_AUTH_PRIV && outcome->user->is.engine.len == 0) {
            engine->priv_user = outcome->user->serial;
            memcpy(engine->priv_key, outcome->keys->priv.octets, sizeof engine->priv_key);
        }
        clock = &engine->clock;
    }
    /*
     * A session must follow a reset to be heard again. The engine's entry is never
     * wound back: it judges strict users too, and anyone can replay an old message.
     */
    if (in->clock_was_reset && receiver->session_clock && uk_pdu_is_response(outcome->pdu.type))
        clock->authentic = false;
    uk_clock_advance(clock, in->msg->time, receiver->now);
    return UK_OK;
}

static uk_status vet(const incoming *in, uk_status status)
{
    const uk_receiver *receiver = in->receiver;
    return status == UK_OK && receiver->vet
               ? receiver->vet(receiver->vet_context, in->msg, in->outcome)
               : status;
}

static uk_status process(incoming *in)
{
    uk_status status = check_salt(in->msg);
    if (status == UK_OK)
        status = check_engine(in);
    if (status != UK_OK)
        return status;
    if (in->msg->level == UK_NO_AUTH)
        return vet(in, accept_unauthenticated(in));

    status = authenticate(in);
    if (status == UK_OK && is_misdirected(in, &in->outcome->pdu, in->outcome->user))
        status = UK_FOREIGN_ENGINE;
    status = vet(in, status);
    if (status == UK_OK)
        status = check_replay(in);
    return status == UK_OK ? commit(in) : status;
}

void uk_process_incoming(const uk_receiver *receiver, const uk_message *msg,
                         const uk_candidates *candidates, uint8_t *plaintext, uk_outcome *outcome)
{
    incoming in = {
        .receiver = receiver,
        .msg = msg,
        .candidates = candidates,
        .outcome = outcome,
        .is_own_engine = msg->engine.len > 0 && uk_span_equal(msg->engine, receiver->engine),
    };
    in.plaintext = plaintext;
    *outcome = (uk_outcome){.role = receiver->role, .is_own_engine = in.is_own_engine};
    outcome->status = process(&in);
    if (outcome->status == UK_OK)
        return;

    outcome->pdu = (uk_scoped_pdu){0};
    if (msg->level == UK_AUTH_PRIV && outcome->authentic)
        hc_wipe(plaintext, msg->data.len);
    if (uk_status_report(outcome->status) != UK_REPORT_NOT_IN_TIME_WINDOW) {
        uk_keys_release(outcome->keys);
        outcome->keys = NULL;
    }
}

uk_report uk_report_in(const uk_message *msg, const uk_outcome *outcome)
{
    uk_scoped_pdu pdu = outcome->pdu;
    if (outcome->status == UK_NO_SUCH_USER || uk_status_reason(outcome->status) == UK_WRONG_DIGEST)
        uk_scoped_pdu_parse(msg->data, &pdu);
    uk_report report = uk_report_of(&pdu);
    return report == UK_REPORT_NOT_IN_TIME_WINDOW && outcome->status != UK_OK ? UK_REPORT_NONE
                                                                              : report;
}
