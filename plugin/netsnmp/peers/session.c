#include "session.h"

#include "netsnmp/model/secmod.h"
#include "user_table.h"
#include "usm/base/text.h"

/* A side table, because programs copy netsnmp_session structs, and securityInfo with them. */
static uk_table states;

static uint64_t hash_of(const netsnmp_session *session)
{
    uint64_t mixed = (uintptr_t)session * UINT64_C(0x9e3779b97f4a7c15);
    return mixed ^ mixed >> 32; /* both steps are one-to-one */
}

static host_session *detach(const netsnmp_session *session)
{
    uk_node *node = uk_table_first(&states, hash_of(session));
    if (node)
        uk_table_remove(&states, node);
    return (host_session *)node;
}

static void free_state(host_session *state)
{
    if (!state)
        return;
    uk_user_free(state->user);
    hc_wipe(state, sizeof *state);
    free(state);
}

host_session *host_session_of(const netsnmp_session *session)
{
    if (!session || session->isAuthoritative != SNMP_SESS_NONAUTHORITATIVE ||
        session->securityModel != SNMP_SEC_MODEL_USM || session->version != SNMP_VERSION_3)
        return NULL;
    host_session *state = (host_session *)uk_table_first(&states, hash_of(session));
    if (state && state->id == session->sessid)
        return state;

    free_state(detach(session));
    state = calloc(1, sizeof *state);
    if (!state || !uk_table_insert(&states, &state->node, hash_of(session))) {
        free(state);
        return NULL;
    }
    state->session = session;
    state->id = session->sessid;
    return state;
}

/* The host's order: a localized key, else a master key, else snmp.conf's localized key. */
static uk_key_view key_of(host_local_key *kept, uk_span local, uk_span master, int default_id)
{
    if (local.len > 0 && local.data != kept->source) {
        kept->source = local.data;
        kept->len = local.len <= sizeof kept->octets ? local.len : 0;
        memcpy(kept->octets, local.data, kept->len);
    } else if (local.len == 0 && master.len > 0) {
        return (uk_key_view){UK_MASTER_KEY, {master.data, SNMP_MIN(master.len, UK_KEY_MAX)}};
    } else if (local.len == 0) {
        const char *hex = netsnmp_ds_get_string(NETSNMP_DS_LIBRARY_ID, default_id);
        kept->source = NULL;
        if (!hex || !uk_unhex(hex, kept->octets, sizeof kept->octets, &kept->len))
            kept->len = 0;
    }
    return (uk_key_view){kept->len ? UK_LOCALIZED_KEY : UK_NO_SECRET, {kept->octets, kept->len}};
}

static uk_span name_of(const netsnmp_session *session)
{
    return uk_span_of(session->securityName, session->securityNameLen);
}

static uk_span engine_of(const netsnmp_session *session)
{
    return uk_span_of(session->securityEngineID, session->securityEngineIDLen);
}

/* From 5.9.5 on, a program can give a session a whole user in place of keys. */
static const struct usmUser *attached_user(const netsnmp_session *session)
{
#ifdef HOST_HAS_SESSION_USER
    return session->sessUser;
#else
    (void)session;
    return NULL;
#endif
}

static uk_user_view view_of(host_session *state)
{
    const netsnmp_session *s = state->session;
    if (state->has_attached_user && attached_user(s)) {
        uk_user_view view = host_user_view(attached_user(s));
        view.name = name_of(s); /* the host copies only protocols and keys */
        view.engine = (uk_span){NULL, 0};
        return view;
    }
    return (uk_user_view){
        .name = name_of(s),
        .auth = host_auth_protocol(s->securityAuthProto, s->securityAuthProtoLen),
        .priv = host_priv_protocol(s->securityPrivProto, s->securityPrivProtoLen),
        .auth_key = key_of(
            &state->auth_key, uk_span_of(s->securityAuthLocalKey, s->securityAuthLocalKeyLen),
            (uk_span){s->securityAuthKey, s->securityAuthKeyLen}, NETSNMP_DS_LIB_AUTHLOCALIZEDKEY),
        .priv_key = key_of(
            &state->priv_key, uk_span_of(s->securityPrivLocalKey, s->securityPrivLocalKeyLen),
            (uk_span){s->securityPrivKey, s->securityPrivKeyLen}, NETSNMP_DS_LIB_PRIVLOCALIZEDKEY),
    };
}

uk_user *host_session_user(host_session *state)
{
    const uk_user_view view = view_of(state);
    if (!state->user || !uk_user_has_keys(state->user, &view) ||
        !uk_span_equal(state->user->is.name, view.name)) {
        uk_user_free(state->user);
        state->user = uk_user_new(&view);
    }
    return state->user;
}

static bool follows(const host_session *state, uk_span engine)
{
    return uk_span_equal((uk_span){state->engine, state->engine_len}, engine);
}

static void follow(host_session *state, uk_span engine)
{
    if (follows(state, engine))
        return;
    uk_span_copy(state->engine, engine);
    state->engine_len = engine.len;
    state->clock = (uk_clock){0};
}

bool host_session_covers(host_session *state, uk_span name, uk_span engine, bool outgoing)
{
    if (!state || engine.len == 0 || engine.len > UK_ENGINE_MAX ||
        !uk_span_equal(name, name_of(state->session)))
        return false;
    /* A session without an engine ID leaves it to each PDU. Only our own PDUs may choose. */
    uk_span own = engine_of(state->session);
    if (own.len ? !uk_span_equal(engine, own) : !outgoing && !follows(state, engine))
        return false;
    follow(state, engine);
    return true;
}

void host_session_guess_clock(host_session *state, const uk_message *report, uint32_t now)
{
    uk_span own = engine_of(state->session);
    if (state->clock.authentic || !state->advice.waiting ||
        (own.len && !uk_span_equal(own, report->engine)))
        return;
    follow(state, report->engine);
    state->clock = (uk_clock){report->time, now, false};
}

int host_session_setup(netsnmp_session *given, netsnmp_session *session)
{
    bool brings_keys = given->securityAuthKeyLen > 0 || given->securityAuthLocalKeyLen > 0;
    int result = host_stock.session_setup(given, session); /* fills in snmp.conf's defaults */
    host_lock();
    host_session *state = host_session_of(session);
    if (state) {
        state->has_attached_user = !brings_keys && attached_user(given);
        state->has_default_keys = !brings_keys && !state->has_attached_user;
    }
    host_unlock();
    return result;
}

/*
 * Called when a session opens, and again after discovery. The host still enters
 * the session's user in its table, where programs expect to find it.
 */
int host_session_ready(struct session_list *slp, netsnmp_session *session)
{
    host_lock();
    host_session *state = host_session_of(session);
    const uk_user *user = state ? host_session_user(state) : NULL;
    uk_candidates lines = {0};
    if (user && !uk_user_is_usable(user, UK_AUTH)) {
        uk_directory_match(&host.settings.users, name_of(session), engine_of(session), &lines);
        uk_directory_match(&host.settings.client_users, name_of(session), engine_of(session),
                           &lines);
    }
    int result = lines.count ? SNMPERR_SUCCESS : host_stock.post_probe_engineid(slp, session);
    if (engine_of(session).len)
        host_users_changed();
    host_unlock();
    return result;
}

static bool retire(uk_node *node, void *unused)
{
    (void)unused;
    host_session *state = (host_session *)node;
    host_advice_close(&state->advice);
    free_state(state);
    return true;
}

int host_session_close(netsnmp_session *session)
{
    host_lock();
    host_session *state = detach(session);
    host_unlock();
    if (state)
        retire(&state->node, NULL);
    return host_stock.session_close ? host_stock.session_close(session) : SNMPERR_SUCCESS;
}

void host_sessions_clear(void)
{
    host_lock();
    uk_table all = states;
    states = (uk_table){0};
    host_unlock();
    uk_table_sweep(&all, retire, NULL);
}
