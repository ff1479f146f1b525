#include "variations.h"

#include "usm/base/ber.h"
#include "usm/base/text.h"

#include <stdio.h>

#define SAY(...) snprintf(out->hint, sizeof out->hint, __VA_ARGS__)

/* Other engine IDs: the recent ones, then these. */
enum { NAMED_ENGINE = VF_RECENT_ENGINES, CONTEXT_ENGINE, EMPTY_ENGINE, OTHER_ENGINES };

/* The variations of each kind, in order. Protocols come twice: with each of the two secrets. */
enum {
    AUTH_KEY_KIND = 2 * UK_AUTH_COUNT,
    AUTH_VARIATIONS = AUTH_KEY_KIND + 1 + OTHER_ENGINES,
    PRIV_KEY_KIND = 2 * UK_PRIV_COUNT,
    PRIV_VARIATIONS = PRIV_KEY_KIND + 1 + OTHER_ENGINES,
};

size_t vf_variation_count(bool is_about_privacy)
{
    return is_about_privacy ? PRIV_VARIATIONS : AUTH_VARIATIONS;
}

static bool has_two_secrets(const uk_user_line *line)
{
    const uk_secret *a = &line->auth_secret;
    const uk_secret *b = &line->priv_secret;
    return line->priv &&
           (a->kind != b->kind || a->len != b->len || !hc_equal(a->octets, b->octets, a->len));
}

static const char *noun_for(const uk_secret *secret)
{
    return secret->kind == UK_PASSPHRASE ? "passphrase" : "key";
}

static bool vary_auth_protocol(const uk_message *msg, const uk_auth_protocol *auth, bool swap,
                               vf_variation *out)
{
    uk_user_line *line = &out->line;
    const uk_auth_protocol *given = line->auth;
    size_t mac_len = msg->auth_params.len;
    if (swap ? !has_two_secrets(line) : auth == given && mac_len == auth->mac_len)
        return false;
    /* A wrong length is looked for under the given protocol, or where no protocol has it. */
    bool is_lawful = false;
    for (size_t i = 0; i < UK_AUTH_COUNT; i++)
        is_lawful |= uk_auth_protocols[i].mac_len == mac_len;
    if (mac_len != auth->mac_len && auth != given && is_lawful)
        return false;

    line->auth = auth;
    if (swap)
        line->auth_secret = line->priv_secret;
    const char *noun = noun_for(&line->auth_secret);
    if (mac_len != auth->mac_len)
        SAY("the %s%s fits %s, but the sender cuts its MAC to the wrong length: %zu octets where "
            "%zu are due; update the sender, or move this user to another protocol",
            swap ? "swapped privacy " : "", noun, auth->id.name, mac_len, auth->mac_len);
    else if (swap && auth == given)
        SAY("the two %ss are swapped: the MAC fits your privacy secret; exchange the values of -A "
            "and -X",
            noun);
    else if (swap)
        SAY("the two %ss are swapped, and the sender uses %s; exchange the values of -A and -X, "
            "and use -a %s",
            noun, auth->id.name, auth->id.name);
    else
        SAY("the %s is right, but the sender uses %s, not %s; use -a %s, or change the "
            "sender",
            noun, auth->id.name, given->id.name, auth->id.name);
    return true;
}

static bool vary_cipher(const uk_priv_protocol *priv, bool swap, vf_variation *out)
{
    uk_user_line *line = &out->line;
    const uk_priv_protocol *given = line->priv;
    if (swap ? !has_two_secrets(line) : priv == given)
        return false;
    line->priv = priv;
    if (swap)
        line->priv_secret = line->auth_secret;

    const char *noun = noun_for(&line->priv_secret);
    if (swap)
        SAY("the sender encrypts with its authentication %s, as when createUser names no second "
            "one; use -x %s with the secret of -A, or change the sender",
            noun, priv->id.name);
    else if (strcmp(priv->openssl_name, given->openssl_name) == 0 && priv->block_len == 1)
        SAY("the privacy %s is right, but the sender uses the other AES key extension (%s); use "
            "-x %s, or change the sender",
            noun, priv->extension == UK_EXTEND_REEDER ? "Reeder's, as Cisco does" : "Blumenthal's",
            priv->id.name);
    else
        SAY("the privacy %s is right, but the sender uses the cipher %s, not %s; use "
            "-x %s, or change the sender",
            noun, priv->id.name, given->id.name, priv->id.name);
    return true;
}

/* Replaces a passphrase by its master key. */
static bool make_key(vf_doctor *doctor, const uk_auth_protocol *auth, uk_secret *secret)
{
    if (secret->kind != UK_PASSPHRASE)
        return secret->len >= auth->key_len;
    uk_span passphrase = {secret->octets, secret->len};
    secret->kind = UK_MASTER_KEY;
    secret->len = auth->key_len;
    return uk_passphrase_to_key(auth, passphrase, &doctor->master_keys, secret->octets);
}

static bool vary_key_kind(vf_doctor *doctor, uk_secret *secret, const char *use, vf_variation *out)
{
    bool is_auth = secret == &out->line.auth_secret;
    if (secret->kind == UK_PASSPHRASE)
        SAY("the %s passphrase is right, but the sender has not localized its key to any engine "
            "ID; it may have been set up with a master key where it expects a localized one",
            use);
    else if (secret->kind == UK_MASTER_KEY)
        SAY("the %s key is a localized key already; give it with -3%c, or after -l in a user's "
            "line",
            use, is_auth ? 'k' : 'K');
    else
        SAY("the %s key is a master key, not a localized one; give it with -3%c, or after -m in a "
            "user's line",
            use, is_auth ? 'm' : 'M');
    if (!make_key(doctor, out->line.auth, secret))
        return false;
    secret->kind = secret->kind == UK_MASTER_KEY ? UK_LOCALIZED_KEY : UK_MASTER_KEY;
    return true;
}

/* Empty if there is none, which is a case of its own only for EMPTY_ENGINE. */
static uk_span other_engine(vf_doctor *doctor, const uk_message *msg, size_t number)
{
    uk_span engine = {NULL, 0};
    uk_span data = msg->data;
    const cred_user *named =
        number == NAMED_ENGINE ? cred_find_similar(doctor->store, msg->user) : NULL;
    if (number < VF_RECENT_ENGINES)
        engine = (uk_span){doctor->recent[number].id, doctor->recent[number].len};
    else if (named)
        engine = named->is.engine;
    else if (number == CONTEXT_ENGINE && uk_ber_read(&data, UK_BER_SEQUENCE, &engine))
        return uk_ber_read(&engine, UK_BER_OCTETS, &data) ? data : (uk_span){NULL, 0};
    return engine;
}

static bool vary_engine(vf_doctor *doctor, const uk_message *msg, size_t number, uk_secret *secret,
                        const char *use, vf_variation *out)
{
    const uk_auth_protocol *auth = out->line.auth;
    uk_span engine = other_engine(doctor, msg, number);
    if (secret->kind == UK_LOCALIZED_KEY || (engine.len == 0 && number != EMPTY_ENGINE) ||
        uk_span_equal(engine, msg->engine) || !make_key(doctor, auth, secret) ||
        !uk_localize_key(auth, secret->octets, engine, secret->octets))
        return false;
    secret->kind = UK_LOCALIZED_KEY;
    secret->len = auth->key_len;

    char hex[UK_HEX_SIZE(UK_ENGINE_MAX)];
    SAY("the secret is right, but the sender's %s key was localized to another engine ID (%s), as "
        "when an ID changes after the user was made; create the user again at the sender",
        use, engine.len ? uk_hex(engine, hex, sizeof hex) : "an empty one");
    return true;
}

bool vf_vary(vf_doctor *doctor, const uk_message *msg, bool is_about_privacy, size_t number,
             vf_variation *out)
{
    uk_user_line *line = &out->line;
    uk_secret *secret = is_about_privacy ? &line->priv_secret : &line->auth_secret;
    const char *use = is_about_privacy ? "privacy" : "authentication";
    size_t key_kind = is_about_privacy ? PRIV_KEY_KIND : AUTH_KEY_KIND;
    if (!line->auth || (is_about_privacy && !line->priv))
        return false;
    if (number < key_kind && is_about_privacy)
        return vary_cipher(&uk_priv_protocols[number % UK_PRIV_COUNT], number >= UK_PRIV_COUNT,
                           out);
    if (number < key_kind)
        return vary_auth_protocol(msg, &uk_auth_protocols[number % UK_AUTH_COUNT],
                                  number >= UK_AUTH_COUNT, out);
    if (msg->auth_params.len != line->auth->mac_len)
        return false;
    if (number == key_kind)
        return vary_key_kind(doctor, secret, use, out);
    return vary_engine(doctor, msg, number - key_kind - 1, secret, use, out);
}
