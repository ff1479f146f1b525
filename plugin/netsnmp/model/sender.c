#include "sender.h"

#include "discovery.h"
#include "netsnmp/explain/session_hint.h"
#include "netsnmp/guard/guard.h"
#include "netsnmp/peers/clocks.h"
#include "netsnmp/peers/session_entry.h"
#include "state_ref.h"
#include "tell.h"
#include "usm/crypto/usable.h"

typedef struct {
    host_claim claim;
    host_sending what;
    uk_outcome outcome;
    bool is_overridden;
    bool is_from_lines;
    host_line_turn line;
} sending;

static bool permits(sending *s, const uk_auth_protocol *auth, const uk_priv_protocol *priv)
{
    uk_outcome *outcome = &s->outcome;
    outcome->forbidden = uk_policy_forbids(s->claim.policy, auth, priv, s->claim.level);
    outcome->lockout = s->claim.policy->lockout;
    outcome->status = outcome->forbidden ? UK_PROTOCOL_FORBIDDEN : UK_OK;
    return !outcome->forbidden;
}

/* Step 1a: a reply goes out under the keys of its request. */
static void reuse_keys(sending *s, uk_keys *keys)
{
    if (s->claim.level == UK_AUTH_PRIV && !keys->priv.protocol)
        s->outcome.status = UK_LEVEL_UNSUPPORTED;
    else if (permits(s, keys->auth.protocol, keys->priv.protocol))
        s->outcome.keys = uk_keys_hold(keys);
}

/* If not, the outcome says why. */
static bool can_serve(sending *s, uk_user *user)
{
    if (!uk_user_supports(user, s->claim.level))
        return false;
    s->outcome.user = user;
    s->outcome.status = UK_KEY_UNUSABLE;
    return uk_user_is_usable(user, s->claim.level) && permits(s, user->is.auth, user->is.priv);
}

static bool openssl_refuses(const uk_user *user, uk_level level)
{
    return uk_active_backend() == UK_OPENSSL &&
           (!uk_auth_is_usable(user->is.auth) ||
            (level == UK_AUTH_PRIV && !uk_priv_is_usable(user->is.priv)));
}

/* Steps 1b to 3: the user's first definition that can serve; for a request, each in turn. */
static void look_up_keys(sending *s)
{
    const host_claim *claim = &s->claim;
    uk_outcome *outcome = &s->outcome;
    uk_candidates all;
    uk_candidates serving = {0};
    s->is_from_lines = host_find_credentials(claim, &all) == HOST_KEYS_ALL_LINES;
    outcome->status = all.count ? UK_LEVEL_UNSUPPORTED : UK_NO_SUCH_USER;
    for (size_t i = 0; i < all.count; i++) {
        if (!can_serve(s, all.users[i]))
            continue;
        if (all.count > 1 && openssl_refuses(all.users[i], claim->level))
            outcome->status = UK_INTERNAL_ERROR;
        else
            serving.users[serving.count++] = all.users[i];
    }
    if (serving.count == 0)
        return;
    bool has_choice = serving.count > 1 && s->what == HOST_SENDS_REQUEST && claim->session;
    outcome->user = has_choice ? host_lines_choose(&serving, claim->engine, claim->level, &s->line)
                               : serving.users[0];
    outcome->keys = uk_user_keys(outcome->user, claim->engine, claim->level);
    outcome->status = outcome->keys ? UK_OK : UK_INTERNAL_ERROR;
}

static void find_keys(sending *s, uk_keys *request_keys)
{
    const host_claim *claim = &s->claim;
    uk_candidates lines;
    s->is_overridden = s->what != HOST_SENDS_REPLY && claim->engine.len > 0 &&
                       uk_policy_overrides(claim->policy, claim->name);
    if (claim->level >= UK_AUTH && request_keys)
        reuse_keys(s, request_keys);
    else if (claim->level >= UK_AUTH)
        look_up_keys(s);
    else if (s->is_overridden && host_find_credentials(claim, &lines) == HOST_KEYS_NONE)
        s->outcome.status = UK_NO_SUCH_USER;
}

static int error_for(const sending *s, const char **hint)
{
    switch (s->outcome.status) {
    case UK_OK:
        return SNMPERR_SUCCESS;
    case UK_NO_SUCH_USER:
        *hint =
            s->is_overridden
                ? "usmkitOverride names this user, but no usmkitUser line defines it for this "
                  "engine; add one"
                : "there are no keys for this user at this engine; give its passphrases (check -A "
                  "and -X), or define the user";
        return SNMPERR_USM_UNKNOWNSECURITYNAME;
    case UK_LEVEL_UNSUPPORTED:
        *hint = s->is_from_lines
                    ? "the security level needs privacy, and this user's usmkitUser line has no "
                      "cipher (check -l)"
                    : "the security level needs a protocol that this user lacks (check -l)";
        return SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL;
    case UK_PROTOCOL_FORBIDDEN:
        return SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL;
    case UK_ENGINE_NOT_KNOWN:
        return SNMPERR_USM_UNKNOWNENGINEID;
    case UK_KEY_UNUSABLE:
        *hint = "a passphrase is missing or too short, or a key is of the wrong length or made of "
                "zeros (check -A and -X); "
                "a usmkitUser line in snmp.conf can supply them";
        return s->claim.level == UK_AUTH_PRIV ? SNMPERR_USM_GENERICERROR
                                              : SNMPERR_USM_AUTHENTICATIONFAILURE;
    default:
        *hint = "out of memory, or OpenSSL does not offer this user's protocols";
        return SNMPERR_USM_GENERICERROR;
    }
}

static host_claim claim_of(const struct snmp_secmod_outgoing_params *parms, const uk_keys *keys,
                           host_session *state)
{
    uint8_t own_id[UK_ENGINE_MAX];
    host_claim claim = {
        .name = keys ? uk_keys_name(keys) : uk_span_of(parms->secName, parms->secNameLen),
        .engine =
            keys ? uk_keys_engine(keys) : uk_span_of(parms->secEngineID, parms->secEngineIDLen),
        .level = (uk_level)parms->secLevel,
        .outgoing = true,
        .policy = host_session_policy(state),
    };
    claim.is_own_engine = uk_span_equal(claim.engine, host_engine_id(own_id));
    if (host_session_follows(state, claim.engine, true))
        claim.session = state;
    return claim;
}

static host_sending kind_of(const struct snmp_secmod_outgoing_params *parms)
{
    if (parms->pdu->command == SNMP_MSG_TRAP2 && !parms->secStateRef)
        return HOST_SENDS_TRAP;
    return SNMP_CMD_CONFIRMED(parms->pdu->command) ? HOST_SENDS_REQUEST : HOST_SENDS_REPLY;
}

/* `earlier` may get a hint on the request before this one. */
static void note_request(host_session *state, const sending *s, const netsnmp_pdu *pdu,
                         host_hint *earlier)
{
    const host_claim *claim = &s->claim;
    const host_try *try = host_requests_add(&state->sent, pdu, s->line);
    uint64_t timeout = host_timeout_of(state->session, pdu);
    host_lines_await(&s->line, try->sent_at + timeout, state->sent.peer_has_answered);

    if (!state->hint && !(state->hint = calloc(1, sizeof *state->hint)))
        return;
    if (claim->session && claim->level < UK_AUTH_PRIV && !state->peer.best_level)
        state->peer.best_level = host_best_level(claim);
    const host_request request = {
        .session = state->session,
        .pdu = pdu,
        .name = claim->name,
        .engine = claim->engine,
        .level = claim->level,
        .best_level = claim->session ? state->peer.best_level : claim->level,
        .user = s->outcome.user,
        .lines = s->line.count ? s->line.count : s->is_from_lines,
        .sent_at = try->sent_at,
        .timeout = timeout,
        .is_last_try = try->resends >= state->session->retries,
    };
    host_session_hint_sent(state->hint, &request, earlier);
}

/* Tells of a message that cannot be sent. `text` is NULL if the policy forbids it. */
static void explain(const struct snmp_secmod_outgoing_params *parms, const host_claim *claim,
                    const uk_outcome *outcome, const char *text)
{
    host_refusal refusal;
    if (!text) {
        host_lock();
        host_tell_refusal(&(uk_message){.user = claim->name, .engine = claim->engine}, outcome,
                          NULL, &refusal);
        host_unlock();
    }
    if (!text && host.is_daemon)
        host_log_refusal(&refusal);
    else
        host_hint_unsent(parms->session, claim->name, text ? text : refusal.hint);
}

/* With the lock held, which it may let go of. A session can be older than the module. */
static bool prepare_session(const netsnmp_session *session, host_session **state)
{
    *state = host_session_of(session);
    if (*state && !(*state)->has_read_its_file) {
        host_unlock();
        host_session_read_file(session);
        host_lock();
        *state = host_session_of(session);
        if (*state)
            host_session_withdraw_dummy(*state);
    }
    return *state ? (*state)->has_read_its_file : !host_session_is_sending(session);
}

int host_identify_sender(const struct snmp_secmod_outgoing_params *parms, uk_outgoing *msg)
{
    if (parms->secLevel < UK_NO_AUTH || parms->secLevel > UK_AUTH_PRIV)
        return SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL;
    if (host_discovery_holds_back(parms->session, parms->pdu))
        return SNMPERR_UNKNOWN_ENG_ID;

    /* A reference that stock made before we loaded is opaque, so that reply is looked up anew. */
    uk_keys *request_keys = host_state_keys(parms->secStateRef);
    sending s = {.what = kind_of(parms)};
    host_session *state = NULL;
    host_guard guard;
    host_hint earlier;
    earlier.topic = HOST_HINT_NONE;

    host_lock();
    if (!request_keys && !prepare_session(parms->session, &state))
        s.outcome.status = UK_INTERNAL_ERROR; /* its peer's restrictions would be lost */
    s.claim = claim_of(parms, request_keys, state);
    guard.policy = s.claim.policy;
    if (s.outcome.status == UK_OK)
        find_keys(&s, request_keys);
    if (s.outcome.status == UK_OK && s.what == HOST_SENDS_REQUEST)
        host_guard_request(&guard, parms, s.claim.engine, &s.outcome);
    *msg = (uk_outgoing){.engine = s.claim.engine,
                         .time = host_clock_to_send(&s.claim, s.what),
                         .user = s.claim.name,
                         .level = s.claim.level,
                         .keys = s.outcome.keys};
    if (s.outcome.status == UK_OK && state && s.what == HOST_SENDS_REQUEST)
        note_request(state, &s, parms->pdu, &earlier);
    host_unlock();

    const char *text = NULL;
    int result = error_for(&s, &text);
    if (result != SNMPERR_SUCCESS)
        explain(parms, &s.claim, &s.outcome, text);
    else if (earlier.topic != HOST_HINT_NONE)
        host_hint_give(&earlier);
    else if (s.what == HOST_SENDS_REPLY && parms->pdu->errstat == SNMP_ERR_AUTHORIZATIONERROR)
        host_tell_denied_request(&s.claim, parms->pdu);
    return result;
}
