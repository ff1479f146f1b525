#include "settings.h"

#include "usm/base/text.h"

#include <strings.h>

enum { EITHER = 'p' }; /* defPassphrase has no flag */

char cred_letter_of(const char *token)
{
    static const struct {
        const char *token;
        char letter;
    } tokens[] = {
        {"defSecurityName", 'u'},     {"defAuthType", 'a'},       {"defPrivType", 'x'},
        {"defAuthPassphrase", 'A'},   {"defPrivPassphrase", 'X'}, {"defPassphrase", EITHER},
        {"defAuthMasterKey", 'm'},    {"defPrivMasterKey", 'M'},  {"defAuthLocalizedKey", 'k'},
        {"defPrivLocalizedKey", 'K'}, {"defSecurityLevel", 'l'},
    };
    for (size_t i = 0; i < UK_COUNT(tokens); i++)
        if (strcasecmp(token, tokens[i].token) == 0)
            return tokens[i].letter;
    return 0;
}

bool cred_unhex(const char *text, uint8_t *out, size_t max, size_t *len)
{
    char digits[UK_HEX_SIZE(UK_KEY_MAX + 1)] = "";
    size_t count = 0;
    for (; *text && count < sizeof digits - 1; text++)
        if (*text != ' ' && *text != ':' && *text != '-')
            digits[count++] = *text;
    bool ok = !*text && uk_unhex(digits, out, max, len);
    hc_wipe(digits, sizeof digits);
    return ok;
}

static const char *set_passphrase(const cred_settings *settings, uk_secret *secret,
                                  const char *value)
{
    if (!*value && settings->may_be_short)
        return "the passphrase is empty";
    if (strlen(value) < UK_PASSPHRASE_MIN && !settings->may_be_short)
        return "a passphrase needs at least 8 characters";
    bool fits = uk_secret_set(secret, UK_PASSPHRASE, uk_span_of_text(value));
    return fits ? NULL : "a passphrase has at most 1023 characters";
}

static const char *set_key(uk_secret *secrets, uk_secret_kind kind, const char *value)
{
    if (!cred_unhex(value, secrets[kind].octets, UK_KEY_MAX, &secrets[kind].len))
        return "a key is at most 64 octets, as pairs of hex digits";
    secrets[kind].kind = kind;
    return NULL;
}

static const char *set_name(cred_settings *settings, const char *value)
{
    size_t len = strlen(value);
    if (len == 0 || len > UK_NAME_MAX)
        return "a user name has 1 to 32 characters";
    memcpy(settings->name, value, len + 1);
    return NULL;
}

static const char *set_level(cred_settings *settings, const char *value)
{
    static const char *const levels[] = {"noAuthNoPriv", "noauth", "nanp", "1",
                                         "authNoPriv",   "auth",   "anp",  "2",
                                         "authPriv",     "priv",   "ap",   "3"};
    for (size_t i = 0; i < UK_COUNT(levels); i++) {
        if (strcasecmp(value, levels[i]) == 0) {
            settings->level = (uk_level)(UK_NO_AUTH + i * UK_AUTH_PRIV / UK_COUNT(levels));
            return NULL;
        }
    }
    return "unknown security level; use noAuthNoPriv, authNoPriv or authPriv";
}

const char *cred_set(cred_settings *settings, char letter, const char *value)
{
    switch (letter) {
    case 'u':
        return set_name(settings, value);
    case 'e':
        return cred_unhex(value, settings->engine, UK_ENGINE_MAX, &settings->engine_len)
                   ? NULL
                   : "an engine ID is at most 64 octets, as pairs of hex digits";
    case 'a':
        settings->auth = uk_auth_by_name(value, UK_ABBREVIATED);
        return settings->auth ? NULL
                              : "unknown authentication protocol; use MD5, SHA, SHA-224, SHA-256, "
                                "SHA-384 or SHA-512";
    case 'x':
        settings->priv = uk_priv_by_name(value, UK_ABBREVIATED);
        return settings->priv ? NULL
                              : "unknown privacy protocol; use DES, 3DES, AES, AES-192, AES-256, "
                                "AES-192-C or AES-256-C";
    case 'A':
        return set_passphrase(settings, &settings->auth_secrets[UK_PASSPHRASE], value);
    case 'X':
        return set_passphrase(settings, &settings->priv_secrets[UK_PASSPHRASE], value);
    case EITHER:
        return set_passphrase(settings, &settings->either_passphrase, value);
    case 'm':
        return set_key(settings->auth_secrets, UK_MASTER_KEY, value);
    case 'M':
        return set_key(settings->priv_secrets, UK_MASTER_KEY, value);
    case 'k':
        return set_key(settings->auth_secrets, UK_LOCALIZED_KEY, value);
    case 'K':
        return set_key(settings->priv_secrets, UK_LOCALIZED_KEY, value);
    default:
        return set_level(settings, value);
    }
}

static void overlay_secrets(uk_secret *secrets, const uk_secret *over, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (over[i].kind != UK_NO_SECRET)
            secrets[i] = over[i];
}

void cred_overlay(cred_settings *settings, const cred_settings *over)
{
    if (over->name[0])
        memcpy(settings->name, over->name, sizeof settings->name);
    settings->auth = over->auth ? over->auth : settings->auth;
    settings->priv = over->priv ? over->priv : settings->priv;
    settings->level = over->level ? over->level : settings->level;
    overlay_secrets(settings->auth_secrets, over->auth_secrets, UK_COUNT(over->auth_secrets));
    overlay_secrets(settings->priv_secrets, over->priv_secrets, UK_COUNT(over->priv_secrets));
    overlay_secrets(&settings->either_passphrase, &over->either_passphrase, 1);
}

/* Net-SNMP's order of precedence. NULL if there is none. */
static const uk_secret *choose(const uk_secret *flags, const uk_secret *defaults,
                               const uk_secret *either)
{
    const uk_secret *order[] = {
        &flags[UK_LOCALIZED_KEY],    &flags[UK_PASSPHRASE],    &flags[UK_MASTER_KEY],
        &defaults[UK_MASTER_KEY],    &defaults[UK_PASSPHRASE], either,
        &defaults[UK_LOCALIZED_KEY],
    };
    for (size_t i = 0; i < UK_COUNT(order); i++)
        if (order[i]->kind != UK_NO_SECRET)
            return order[i];
    return NULL;
}

bool cred_has_secret(const cred_settings *settings)
{
    return choose(settings->auth_secrets, settings->priv_secrets, &settings->either_passphrase) ||
           choose(settings->priv_secrets, settings->auth_secrets, &settings->either_passphrase);
}

bool cred_lacks_secret(const cred_settings *flags, const cred_settings *defaults, char letter)
{
    const uk_secret *either = &defaults->either_passphrase;
    bool has_auth = choose(flags->auth_secrets, defaults->auth_secrets, either);
    bool has_priv = choose(flags->priv_secrets, defaults->priv_secrets, either);
    uk_level level = flags->level ? flags->level : defaults->level;
    if (!level && !has_auth) /* -A with -x and no more is a whole user, without privacy */
        level = flags->priv ? UK_AUTH_PRIV : flags->auth || has_priv ? UK_AUTH : UK_NO_AUTH;
    return letter == 'A' ? level >= UK_AUTH && !has_auth : level == UK_AUTH_PRIV && !has_priv;
}

/* `level` is 0 to take all the secrets that there are. */
static const char *assemble(const cred_settings *flags, const cred_settings *defaults,
                            uk_level level, uk_user_line *line, cred_left_out *left_out)
{
    const uk_secret *either = &defaults->either_passphrase;
    const uk_secret *auth = choose(flags->auth_secrets, defaults->auth_secrets, either);
    const uk_secret *priv = choose(flags->priv_secrets, defaults->priv_secrets, either);
    *left_out = (cred_left_out){0};
    *line = (uk_user_line){.engine_len = flags->engine_len,
                           .may_be_short = true}; /* cred_set() chose */
    memcpy(line->engine, flags->engine, sizeof line->engine);
    memcpy(line->name, flags->name[0] ? flags->name : defaults->name, sizeof line->name);
    if (!line->name[0])
        return "a user name is needed: give -u or defSecurityName";
    if (level == UK_NO_AUTH)
        return NULL;
    if (!auth && (flags->auth || flags->priv || priv || level))
        return "an authentication passphrase or key is needed: give -A, -3m or -3k";
    if (!priv && level == UK_AUTH_PRIV)
        return "-l authPriv needs a privacy passphrase or key: give -X, -3M or -3K";
    if (auth) {
        line->auth = flags->auth ? flags->auth : defaults->auth;
        left_out->auth = !line->auth;
        line->auth = line->auth ? line->auth : uk_auth_by_name("MD5", UK_WHOLE_NAME);
        line->auth_secret = *auth;
    }
    if (priv && level != UK_AUTH) {
        line->priv = flags->priv ? flags->priv : defaults->priv;
        left_out->priv = !line->priv;
        line->priv = line->priv ? line->priv : uk_priv_by_name("DES", UK_WHOLE_NAME);
        line->priv_secret = *priv;
    }
    return NULL;
}

const char *cred_resolve(const cred_settings *flags, const cred_settings *defaults,
                         uk_user_line *line, cred_left_out *left_out)
{
    const char *error = assemble(flags, defaults, 0, line, left_out);
    return error ? error : uk_user_line_check(line);
}

const char *cred_resolve_for_sending(const cred_settings *flags, const cred_settings *defaults,
                                     uk_user_line *line, cred_left_out *left_out)
{
    uk_level level = flags->level ? flags->level : defaults->level;
    const char *error = assemble(flags, defaults, level, line, left_out);
    if (error)
        return error;
    error = uk_user_line_check(line);
    for (size_t i = 0; error && i < (size_t)UK_AUTH_COUNT * UK_PRIV_COUNT; i++) {
        line->auth = left_out->auth ? &uk_auth_protocols[i / UK_PRIV_COUNT] : line->auth;
        line->priv = left_out->priv ? &uk_priv_protocols[i % UK_PRIV_COUNT] : line->priv;
        error = uk_user_line_check(line);
    }
    return error;
}
