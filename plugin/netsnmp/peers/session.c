#include "session.h"

#include "netsnmp/config/peer_files.h"
#include "netsnmp/tables/user_table.h"
#include "usm/base/text.h"

struct host_peer_lines {
    host_settings own;
    uk_policy in_force;
};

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

void host_session_free(host_session *state)
{
    if (!state)
        return;
    while (state->held.count > 0)
        snmp_free_pdu(state->held.pdus[--state->held.count]);
    if (state->lines)
        host_settings_clear(&state->lines->own);
    free(state->lines);
    free(state->hint);
    uk_user_free(state->user);
    hc_wipe(state, sizeof *state);
    free(state);
}

host_session *host_session_find(const netsnmp_session *session)
{
    if (!host_session_is_sending(session))
        return NULL;
    host_session *state = (host_session *)uk_table_first(&states, hash_of(session));
    return state && state->id == session->sessid ? state : NULL;
}

host_session *host_session_of(const netsnmp_session *session)
{
    host_session *state = host_session_find(session);
    if (state || !host_session_is_sending(session))
        return state;

    host_session_free(detach(session));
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
        view.name = host_session_name(s); /* the host copies only protocols and keys */
        view.engine = (uk_span){NULL, 0};
        return view;
    }
    return (uk_user_view){
        .name = host_session_name(s),
        .auth = host_auth_protocol(s->securityAuthProto, s->securityAuthProtoLen),
        .priv = state->real_cipher
                    ? state->real_cipher
                    : host_priv_protocol(s->securityPrivProto, s->securityPrivProtoLen),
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

void host_session_note_keys(host_session *state, const netsnmp_session *given)
{
    bool brings_keys = given->securityAuthKeyLen > 0 || given->securityAuthLocalKeyLen > 0;
    state->has_attached_user = !brings_keys && attached_user(given);
    state->has_default_keys = !brings_keys && !state->has_attached_user;
    const char *cipher = secure_getenv("USMKIT_REAL_CIPHER");
    state->real_cipher = cipher ? uk_priv_by_name(cipher, UK_WHOLE_NAME) : NULL;
}

bool host_session_hears_any_engine(const host_session *state)
{
    return host_session_has_asked(state) && attached_user(state->session);
}

bool host_session_follows(host_session *state, uk_span engine, bool may_choose)
{
    if (!state || engine.len == 0 || engine.len > UK_ENGINE_MAX)
        return false;
    uk_span own = host_session_engine(state->session);
    bool is_followed = uk_span_equal((uk_span){state->peer.engine, state->peer.engine_len}, engine);
    if (own.len ? !uk_span_equal(engine, own) : !may_choose && !is_followed)
        return false;
    if (!is_followed) {
        state->peer = (host_peer){.engine_len = engine.len};
        uk_span_copy(state->peer.engine, engine);
    }
    return true;
}

void host_session_read_file(const netsnmp_session *session)
{
    host_settings own = {0};
    bool has_lines = host_peer_files_read(session->peername, &own);
    host_lock();
    host_session *state = host_session_of(session);
    if (state && !state->has_read_its_file) {
        state->lines = has_lines ? calloc(1, sizeof *state->lines) : NULL;
        state->has_read_its_file = !has_lines || state->lines;
        if (state->lines) {
            state->lines->own = own;
            own = (host_settings){0};
        }
    }
    host_settings_clear(&own);
    host_unlock();
}

const uk_policy *host_session_policy(host_session *state)
{
    if (!state || !state->lines)
        return &host.settings.policy;
    /* Made afresh, as a reload frees what it borrows. */
    state->lines->in_force = uk_policy_for_peer(&host.settings.policy, &state->lines->own.policy);
    return &state->lines->in_force;
}

void host_session_match_lines(const host_session *state, uk_span name, uk_span engine,
                              uk_candidates *found)
{
    if (state && state->lines) {
        uk_directory_match(&state->lines->own.users, name, engine, found);
        uk_directory_match(&state->lines->own.client_users, name, engine, found);
    }
    uk_directory_match(&host.settings.users, name, engine, found);
    uk_directory_match(&host.settings.client_users, name, engine, found);
}

host_session *host_session_detach(const netsnmp_session *session)
{
    host_lock();
    host_session *state = detach(session);
    host_unlock();
    return state;
}

uk_table host_sessions_detach(void)
{
    host_lock();
    uk_table all = states;
    states = (uk_table){0};
    host_unlock();
    return all;
}
