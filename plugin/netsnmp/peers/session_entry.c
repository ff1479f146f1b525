#include "session_entry.h"

#include "session.h"
#include "netsnmp/tables/user_table.h"

/*
 * Where usmkitUser lines serve in its place, an entry would show protocols and keys that
 * are not in use, and would open the port when those lines went.
 */
static bool gives_way_to_lines(host_session *state, const uk_user *user)
{
    uint8_t own_id[UK_ENGINE_MAX];
    uk_span engine = host_session_engine(state->session);
    uk_candidates lines = {0};
    if (!uk_user_is_usable(user, UK_AUTH))
        host_session_match_lines(state, user->is.name, engine, &lines);
    else if (uk_span_equal(engine, host_engine_id(own_id)))
        uk_directory_match(&host.settings.users, user->is.name, engine, &lines);
    return lines.count > 0 || uk_policy_overrides(host_session_policy(state), user->is.name);
}

/* The host would extend it, however short, and its entry would pass for a sound one. */
static bool has_short_priv_key(const uk_user_view *is)
{
    return is->priv && is->priv_key.kind == UK_LOCALIZED_KEY &&
           !uk_priv_key_suffices(is->priv, is->priv_key.octets.len);
}

static void set_key(u_char **key, size_t *len, const uint8_t *octets, size_t octets_len)
{
    *key = netsnmp_memdup(octets, octets_len);
    *len = *key ? octets_len : 0;
}

/*
 * The host adds a session's keys to an existing user that lacks them. If they do not suit
 * that user's protocols it frees the user, still listed, and crashes later. So we add them.
 */
static void complete(struct usmUser *entry, uk_user *user)
{
    const uk_user_view has = host_user_view(entry);
    uint8_t key[UK_KEY_MAX];
    if (has.auth != user->is.auth || !uk_user_is_usable(user, UK_AUTH))
        return;
    if (!entry->authKey && user->is.auth_key.kind == UK_LOCALIZED_KEY)
        set_key(&entry->authKey, &entry->authKeyLen, user->is.auth_key.octets.data,
                has.auth->key_len);
    else if (!entry->authKey &&
             uk_localize_key(has.auth, user->is.auth_key.octets.data, has.engine, key))
        set_key(&entry->authKey, &entry->authKeyLen, key, has.auth->key_len);
    hc_wipe(key, sizeof key);

    uk_keys *keys = !entry->privKey && has.priv && has.priv == user->is.priv
                        ? uk_user_keys(user, has.engine, UK_AUTH_PRIV)
                        : NULL;
    if (keys)
        set_key(&entry->privKey, &entry->privKeyLen, keys->priv.octets, has.priv->key_len);
    uk_keys_release(keys);
}

/* From 5.9.5 on, the host keeps the user of a snmp_sess_open() session out of its table. */
static bool keeps_its_user(const netsnmp_session *session)
{
#ifdef SNMP_FLAGS_SESSION_USER
    return session->flags & SNMP_FLAGS_SESSION_USER;
#else
    (void)session;
    return false;
#endif
}

static int enter(struct session_list *slp, netsnmp_session *session)
{
    host_session *state = host_session_of(session);
    uk_user *user = state ? host_session_user(state) : NULL;
    /* An entry would have the cipher that stands in for the real one. */
    if (user &&
        (state->real_cipher || has_short_priv_key(&user->is) || gives_way_to_lines(state, user)))
        return SNMPERR_SUCCESS;

    struct usmUser *entry = keeps_its_user(session) ? NULL
                                                    : host_user_entry(host_session_engine(session),
                                                                      host_session_name(session));
    if (entry && entry->authKey && entry->privKey) {
        /* The host still enters the session's clock. 5.10 would also overwrite the user's keys. */
        session->flags |= SNMP_FLAGS_USER_CREATED;
        return host_stock.post_probe_engineid(slp, session);
    }
    host_users_changed();
    if (!entry)
        return host_stock.post_probe_engineid(slp, session);
    if (user)
        complete(entry, user);
    session->flags |= SNMP_FLAGS_USER_CREATED;
    return SNMPERR_SUCCESS;
}

int host_session_ready(struct session_list *slp, netsnmp_session *session)
{
    host_lock();
    host_session *state = host_session_of(snmp_sess_session(slp));
    if (state)
        state->handle = slp;
    int result = session->securityEngineIDLen ? enter(slp, session) : SNMPERR_SUCCESS;
    host_unlock();
    return result;
}

void host_session_withdraw_dummy(host_session *state)
{
    uk_span engine = host_session_engine(state->session);
    uk_span name = host_session_name(state->session);
    host_user_kind kind;
    if (!uk_policy_overrides(host_session_policy(state), name) ||
        !host_user_find(engine, name, &kind) || kind != HOST_USER_LEFT_BEHIND)
        return;
    struct usmUser *entry = host_user_entry(engine, name);
    usm_remove_user(entry);
    usm_free_user(entry);
    host_users_changed();
}
