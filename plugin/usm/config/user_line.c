#include "user_line.h"

#include "usm/base/text.h"

#include <stdio.h>

bool uk_secret_set(uk_secret *secret, uk_secret_kind kind, uk_span octets)
{
    if (octets.len > sizeof secret->octets)
        return false;
    secret->kind = kind;
    secret->source = UK_AT_HAND;
    secret->len = octets.len;
    uk_span_copy(secret->octets, octets);
    return true;
}

bool uk_secret_derive(uk_secret *secret, const uk_auth_protocol *auth, uk_key_cache *cache)
{
    if (secret->kind != UK_PASSPHRASE)
        return true;
    uint8_t master[UK_KEY_MAX];
    if (!auth || !uk_passphrase_to_key(auth, (uk_span){secret->octets, secret->len}, cache, master))
        return false;
    hc_wipe(secret, sizeof *secret);
    uk_secret_set(secret, UK_MASTER_KEY, (uk_span){master, auth->key_len});
    hc_wipe(master, sizeof master);
    return true;
}

bool uk_user_line_derive(uk_user_line *line, uk_key_cache *cache)
{
    return uk_secret_derive(&line->auth_secret, line->auth, cache) &&
           uk_secret_derive(&line->priv_secret, line->auth, cache);
}

const char *uk_next_word(const char **text, char word[UK_PASSPHRASE_MAX + 1])
{
    const char *at = *text + strspn(*text, UK_WHITE_SPACE);
    if (*at == '#')
        at += strlen(at);
    char quote = '\0';
    if (*at == '"' || *at == '\'')
        quote = *at++;

    size_t len = 0;
    word[0] = '\0';
    while (*at && (quote ? *at != quote : !strchr(UK_WHITE_SPACE, *at))) {
        if (len == UK_PASSPHRASE_MAX)
            return "a word is longer than 1023 characters";
        if (*at == '\\' && at[1])
            at++;
        word[len++] = *at++;
        word[len] = '\0';
    }
    if (quote && *at++ != quote)
        return "a quote is not closed";
    if (quote && len == 0)
        return "a quoted word is empty";
    *text = at;
    return NULL;
}

/* A cursor over the words of a line. After the first error it reads as ended. */
typedef struct {
    const char *rest;
    const char *error;
    bool takes_sources;
    char word[UK_PASSPHRASE_MAX + 1];
} reader;

static void fail(reader *r, const char *error)
{
    if (!r->error)
        r->error = error;
    r->word[0] = '\0';
}

static void advance(reader *r)
{
    const char *error = r->error ? r->error : uk_next_word(&r->rest, r->word);
    if (error)
        fail(r, error);
}

static bool accept_flag(reader *r, const char *flag)
{
    if (strcmp(r->word, flag) != 0)
        return false;
    advance(r);
    return true;
}

static void read_identity(reader *r, uk_user_line *line)
{
    line->keep_master_key = accept_flag(r, "-M");
    if (accept_flag(r, "-e")) {
        if (!uk_unhex(r->word, line->engine, sizeof line->engine, &line->engine_len))
            fail(r, "-e takes an engine ID of at most 64 octets, as pairs of hex digits");
        advance(r);
    }
    size_t len = strlen(r->word);
    if (len == 0 || len > UK_NAME_MAX)
        fail(r, "a user name of 1 to 32 characters is needed");
    else
        memcpy(line->name, r->word, len);
    advance(r);
}

static uk_secret_source accept_source(reader *r)
{
    return !r->takes_sources        ? UK_AT_HAND
           : accept_flag(r, "-f")   ? UK_IN_FILE
           : accept_flag(r, "-env") ? UK_IN_ENVIRONMENT
                                    : UK_AT_HAND;
}

static void read_secret(reader *r, uk_secret *secret)
{
    if (!r->word[0])
        return;
    secret->kind = accept_flag(r, "-m")   ? UK_MASTER_KEY
                   : accept_flag(r, "-l") ? UK_LOCALIZED_KEY
                                          : UK_PASSPHRASE;
    uk_secret_source source = accept_source(r);
    if (source != UK_AT_HAND && !r->word[0])
        fail(r, "-f takes the name of a file, and -env that of a variable");
    else if (source != UK_AT_HAND || secret->kind == UK_PASSPHRASE)
        uk_secret_set(secret, secret->kind, uk_span_of_text(r->word));
    else if (!uk_unhex(r->word, secret->octets, UK_KEY_MAX, &secret->len))
        fail(r, "-m and -l take a key of at most 64 octets, as pairs of hex digits");
    secret->source = source;
    advance(r);
}

static void read_protocols(reader *r, uk_user_line *line)
{
    if (!r->word[0])
        return;
    line->auth = uk_auth_by_name(r->word, UK_ABBREVIATED);
    if (!line->auth)
        fail(r, "unknown authentication protocol; use MD5, SHA, SHA-224, SHA-256, SHA-384 or "
                "SHA-512");
    advance(r);
    read_secret(r, &line->auth_secret);

    if (!r->word[0])
        return;
    line->priv = uk_priv_by_name(r->word, UK_ABBREVIATED);
    if (!line->priv)
        fail(r, "unknown privacy protocol; use DES, 3DES, AES, AES-192, AES-256, AES-192-C or "
                "AES-256-C, and quote a passphrase that has spaces");
    advance(r);
    read_secret(r, &line->priv_secret);
    line->priv_secret_omitted = line->priv_secret.kind == UK_NO_SECRET;
    if (line->priv_secret_omitted)
        line->priv_secret = line->auth_secret;
}

const char *uk_user_line_parse_as(const char *text, unsigned flags, uk_user_line *line)
{
    reader r = {.rest = text, .takes_sources = flags & UK_LINE_OWN};
    memset(line, 0, sizeof *line);
    line->may_be_short = flags & UK_LINE_MAY_BE_SHORT;
    advance(&r);
    read_identity(&r, line);
    read_protocols(&r, line);
    if (r.word[0])
        fail(&r, "too many words; quote a passphrase that has spaces");
    if ((flags & UK_LINE_OWN) && !line->auth)
        fail(&r, "expected [-e ENGINEID] NAME AUTH SECRET [PRIV SECRET]");
    hc_wipe(r.word, sizeof r.word);
    return r.error ? r.error : uk_user_line_check(line);
}

const char *uk_user_line_parse(const char *text, uk_user_line *line)
{
    return uk_user_line_parse_as(text, 0, line);
}

const char *uk_user_line_parse_own(const char *text, uk_user_line *line)
{
    return uk_user_line_parse_as(text, UK_LINE_OWN, line);
}

const char *uk_user_line_check_secret(const uk_user_line *line, const uk_secret *secret)
{
    bool is_localized = secret->kind == UK_LOCALIZED_KEY;
    if (secret->source != UK_AT_HAND)
        return NULL;
    if (secret->kind == UK_NO_SECRET)
        return "a protocol needs a passphrase or key";
    if (secret->kind == UK_PASSPHRASE && secret->len < (line->may_be_short ? 1 : UK_PASSPHRASE_MIN))
        return "a passphrase needs at least 8 characters";
    /* Net-SNMP ignores what follows the hash's length. */
    if (secret->kind == UK_MASTER_KEY && secret->len < line->auth->key_len)
        return "a master key is too short for the authentication protocol";
    if (is_localized && secret == &line->auth_secret && secret->len != line->auth->key_len)
        return "the localized key has the wrong length for the authentication protocol";
    if (is_localized && secret == &line->priv_secret &&
        !uk_priv_key_suffices(line->priv, secret->len))
        return "the localized key is too short for the privacy protocol";
    return NULL;
}

const char *uk_user_line_check(const uk_user_line *line)
{
    if (!line->auth)
        return line->priv ? "privacy needs authentication" : NULL;
    const char *error = uk_user_line_check_secret(line, &line->auth_secret);
    return error || !line->priv ? error : uk_user_line_check_secret(line, &line->priv_secret);
}

static char *put_hex_word(char *out, const char *flag, uk_span octets)
{
    out += sprintf(out, "%s 0x", flag);
    return out + strlen(uk_hex(octets, out, UK_HEX_SIZE(UK_KEY_MAX)));
}

static char *put_key(char *out, const uk_protocol_id *protocol, const uk_secret *key)
{
    out += sprintf(out, " %s ", protocol->name);
    size_t len = key->kind == UK_PASSPHRASE ? 0 : key->len;
    return put_hex_word(out, key->kind == UK_MASTER_KEY ? "-m" : "-l", (uk_span){key->octets, len});
}

void uk_user_line_format(const uk_user_line *line, char out[UK_USER_LINE_SIZE])
{
    _Static_assert(UK_USER_LINE_SIZE > 3 * UK_HEX_SIZE(UK_KEY_MAX) + 2 * UK_NAME_MAX + 64,
                   "three hex words, an escaped name, and the words between");
    if (line->keep_master_key)
        out = stpcpy(out, "-M ");
    if (line->engine_len)
        out = stpcpy(put_hex_word(out, "-e", (uk_span){line->engine, line->engine_len}), " ");
    for (const char *c = line->name; *c; c++) {
        if (strchr(UK_WHITE_SPACE, *c) || strchr("\"'\\#", *c))
            *out++ = '\\';
        *out++ = *c;
    }
    *out = '\0';
    if (line->auth)
        out = put_key(out, &line->auth->id, &line->auth_secret);
    if (line->priv && line->priv_secret_omitted)
        sprintf(out, " %s", line->priv->id.name);
    else if (line->priv)
        put_key(out, &line->priv->id, &line->priv_secret);
}
