#include "sender.h"

#include "discovery.h"
#include "netsnmp/explain/denial.h"
#include "netsnmp/explain/refusal.h"
#include "netsnmp/guard/guard.h"
#include "netsnmp/peers/clocks.h"
#include "state_ref.h"

static bool permits(const uk_auth_protocol *auth, const uk_priv_protocol *priv, uk_level level,
                    uk_outcome *outcome)
{
    outcome->forbidden = uk_policy_forbids(&host.settings.policy, auth, priv, level);
    outcome->lockout = host.settings.policy.lockout;
    outcome->status = outcome->forbidden ? UK_PROTOCOL_FORBIDDEN : UK_OK;
    return !outcome->forbidden;
}

/* Step 1a: a reply goes out under the keys of its request. */
static void reuse_keys(uk_keys *keys, uk_level level, uk_outcome *outcome)
{
    if (level == UK_AUTH_PRIV && !keys->priv.protocol)
        outcome->status = UK_LEVEL_UNSUPPORTED;
    else if (permits(keys->auth.protocol, keys->priv.protocol, level, outcome))
        outcome->keys = uk_keys_hold(keys);
}

/* Steps 1b to 3: the first of the user's definitions that can serve. */
static void look_up_keys(const host_claim *claim, uk_outcome *outcome)
{
    uk_candidates candidates;
    host_find_credentials(claim, &candidates);
    outcome->status = candidates.count ? UK_LEVEL_UNSUPPORTED : UK_NO_SUCH_USER;
    for (size_t i = 0; i < candidates.count && !outcome->keys; i++) {
        uk_user *user = candidates.users[i];
        if (!uk_user_supports(user, claim->level))
            continue;
        outcome->user = user;
        if (!uk_user_is_usable(user, claim->level)) {
            outcome->status = UK_KEY_UNUSABLE;
        } else if (permits(user->is.auth, user->is.priv, claim->level, outcome)) {
            outcome->keys = uk_user_keys(user, claim->engine, claim->level);
            outcome->status = outcome->keys ? UK_OK : UK_INTERNAL_ERROR;
        }
    }
}

static int error_for(uk_status status, uk_level level, const char **hint)
{
    switch (status) {
    case UK_OK:
        return SNMPERR_SUCCESS;
    case UK_NO_SUCH_USER:
        *hint = "there are no keys for this user at this engine; give its passphrases (check -A "
                "and -X), or define the user";
        return SNMPERR_USM_UNKNOWNSECURITYNAME;
    case UK_LEVEL_UNSUPPORTED:
        *hint = "the security level needs a protocol that this user lacks (check -l)";
        return SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL;
    case UK_PROTOCOL_FORBIDDEN:
        return SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL;
    case UK_ENGINE_NOT_KNOWN:
        return SNMPERR_USM_UNKNOWNENGINEID;
    case UK_KEY_UNUSABLE:
        *hint = "a passphrase is missing or too short, or a key is of the wrong length or made of "
                "zeros (check -A and -X); "
                "a usmkitUser line in snmp.conf can supply them";
        return level == UK_AUTH_PRIV ? SNMPERR_USM_GENERICERROR : SNMPERR_USM_AUTHENTICATIONFAILURE;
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
static void note_request(host_session *state, const host_claim *claim, const uk_user *user,
                         const netsnmp_pdu *pdu, host_hint *earlier)
{
    state->resends =
        state->has_asked && pdu->reqid == state->last_request_id ? state->resends + 1 : 0;
    state->last_request_id = pdu->reqid;
    state->has_asked = true;
    state->last_message_id = (uint32_t)pdu->msgid;
    if (claim->session && claim->level < UK_AUTH_PRIV && !state->peer.best_level)
        state->peer.best_level = host_best_level(claim);
    const host_request request = {
        .session = state->session,
        .pdu = pdu,
        .name = claim->name,
        .engine = claim->engine,
        .level = claim->level,
        .best_level = claim->session ? state->peer.best_level : claim->level,
        .user = user,
    };
    host_session_hint_sent(&state->hint, &request, earlier);
}

/* Tells of a message that cannot be sent. `text` is NULL if the policy forbids it. */
static void explain(const struct snmp_secmod_outgoing_params *parms, const host_claim *claim,
                    const uk_outcome *outcome, const char *text)
{
    host_refusal refusal;
    if (!text) {
        host_lock();
        host_refuse(&(uk_message){.user = claim->name, .engine = claim->engine}, outcome, NULL,
                    &refusal);
        host_unlock();
    }
    if (!text && host.is_daemon)
        host_log_refusal(&refusal);
    else
        host_hint_unsent(parms->session, claim->name, text ? text : refusal.hint);
}

int host_identify_sender(const struct snmp_secmod_outgoing_params *parms, uk_outgoing *msg)
{
    if (parms->secLevel < UK_NO_AUTH || parms->secLevel > UK_AUTH_PRIV)
        return SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL;
    if (host_discovery_holds_back(parms->session, parms->pdu))
        return SNMPERR_UNKNOWN_ENG_ID;

    /* A reference that stock made before we loaded is opaque, so that reply is looked up anew. */
    uk_keys *request_keys = host_state_keys(parms->secStateRef);
    const host_sending what = kind_of(parms);
    uk_outcome outcome = {.status = UK_OK};
    host_guard guard;
    host_hint earlier;
    earlier.topic = HOST_HINT_NONE;

    host_lock();
    host_session *state = request_keys ? NULL : host_session_of(parms->session);
    const host_claim claim = claim_of(parms, request_keys, state);
    if (claim.level >= UK_AUTH && request_keys)
        reuse_keys(request_keys, claim.level, &outcome);
    else if (claim.level >= UK_AUTH)
        look_up_keys(&claim, &outcome);
    if (outcome.status == UK_OK && what == HOST_SENDS_REQUEST)
        host_guard_request(&guard, parms, claim.engine, &outcome);
    *msg = (uk_outgoing){.engine = claim.engine,
                         .time = host_clock_to_send(&claim, what),
                         .user = claim.name,
                         .level = claim.level,
                         .keys = outcome.keys};
    if (outcome.status == UK_OK && state && what == HOST_SENDS_REQUEST)
        note_request(state, &claim, outcome.user, parms->pdu, &earlier);
    host_unlock();

    const char *text = NULL;
    int result = error_for(outcome.status, claim.level, &text);
    if (result != SNMPERR_SUCCESS)
        explain(parms, &claim, &outcome, text);
    else if (earlier.topic != HOST_HINT_NONE)
        host_hint_give(&earlier);
    else if (what == HOST_SENDS_REPLY && parms->pdu->errstat == SNMP_ERR_AUTHORIZATIONERROR)
        host_log_denial(&claim, parms->pdu);
    return result;
}
