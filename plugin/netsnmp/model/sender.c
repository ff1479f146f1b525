#include "sender.h"

#include "netsnmp/peers/credentials.h"
#include "netsnmp/explain/refusal.h"
#include "secmod.h"

static bool read_host_clock(uk_span engine, uk_time *time)
{
    u_int boots = 0;
    u_int seconds = 0;
    if (get_enginetime(engine.data, (u_int)engine.len, &boots, &seconds, FALSE) != SNMPERR_SUCCESS)
        return false;
    *time = (uk_time){SNMP_MIN(boots, UK_TIME_MAX), SNMP_MIN(seconds, UK_TIME_MAX)};
    return true;
}

/* RFC 3414 section 3.1 step 6, from the best source that we have. */
static uk_time clock_for(const host_claim *claim, const struct snmp_secmod_outgoing_params *parms)
{
    uk_time own = host_engine_time();
    uk_time time = {0, 0};
    /* A trap that starts here runs on the host's table, which is where snmptrap -Z puts it. */
    if (parms->pdu->command == SNMP_MSG_TRAP2 && !parms->secStateRef &&
        read_host_clock(claim->engine, &time))
        return time;
    if (claim->is_own_engine)
        return own;
    if (claim->engine.len == 0)
        return time;

    const host_session *state = claim->session;
    if (state && state->clock.authentic)
        return uk_clock_read(&state->clock, own.time);
    if (state && (state->session->engineBoots || state->session->engineTime)) /* -Z */
        return (uk_time){SNMP_MIN(state->session->engineBoots, UK_TIME_MAX),
                         SNMP_MIN(state->session->engineTime, UK_TIME_MAX)};
    const uk_engine *engine = uk_engines_find(&host.engines, claim->engine);
    if (engine)
        return uk_clock_read(&engine->clock, own.time);
    if (state && (state->clock.latest.boots || state->clock.latest.time)) /* from discovery */
        return uk_clock_read(&state->clock, own.time);
    read_host_clock(claim->engine, &time);
    return time;
}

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
        *hint = "there are no keys for this user at this engine; give -A, or define the user";
        return SNMPERR_USM_UNKNOWNSECURITYNAME;
    case UK_LEVEL_UNSUPPORTED:
        *hint = "the security level needs a protocol that this user lacks; check -l";
        return SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL;
    case UK_PROTOCOL_FORBIDDEN:
        return SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL;
    case UK_KEY_UNUSABLE:
        *hint = "a passphrase is missing, or a key has the wrong length; give -A (and -X for "
                "authPriv), or put a usmkitUser line in snmp.conf";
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
    if (host_session_covers(state, claim.name, claim.engine, true))
        claim.session = state;
    return claim;
}

int host_identify_sender(const struct snmp_secmod_outgoing_params *parms, uk_outgoing *msg)
{
    if (parms->secLevel < UK_NO_AUTH || parms->secLevel > UK_AUTH_PRIV)
        return SNMPERR_USM_UNSUPPORTEDSECURITYLEVEL;

    /* A reference that stock made before we loaded is opaque, so that reply is looked up anew. */
    uk_keys *request_keys = host_state_keys(parms->secStateRef);
    uk_outcome outcome = {.status = UK_OK};
    host_lock();
    host_session *state = host_secmod_is_installed() ? host_session_of(parms->session) : NULL;
    const host_claim claim = claim_of(parms, request_keys, state);
    if (claim.level >= UK_AUTH && request_keys)
        reuse_keys(request_keys, claim.level, &outcome);
    else if (claim.level >= UK_AUTH)
        look_up_keys(&claim, &outcome);
    *msg = (uk_outgoing){.engine = claim.engine,
                         .time = clock_for(&claim, parms),
                         .user = claim.name,
                         .level = claim.level,
                         .keys = outcome.keys};

    const char *hint = NULL;
    int result = error_for(outcome.status, claim.level, &hint);
    char earlier[UK_HINT_SIZE];
    if (result == SNMPERR_SUCCESS && state && SNMP_CMD_CONFIRMED(parms->pdu->command) &&
        host_advice_sent(&state->advice, parms->session, parms->pdu, earlier))
        hint = earlier;
    host_refusal refusal;
    if (outcome.status == UK_PROTOCOL_FORBIDDEN)
        host_refuse(&(uk_message){.user = claim.name, .engine = claim.engine}, &outcome, NULL,
                    &refusal);
    host_unlock();

    if (outcome.status == UK_PROTOCOL_FORBIDDEN && host.is_daemon)
        host_log_refusal(&refusal);
    else if (outcome.status == UK_PROTOCOL_FORBIDDEN)
        host_advise(refusal.hint);
    else if (hint)
        host_advise(hint);
    return result;
}
