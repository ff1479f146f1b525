/* Reads and writes WWW-Authenticate (section 2) and Authorization (section 3). */
#include "http_digest.h"

#include <string.h>
#include <strings.h>

#define SCHEME "HMACDigest"
#define BLANKS " \t"
#define SEPARATORS " \t,"
#define COUNT(array) (sizeof(array) / sizeof *(array))

static const char *const reasons[] = {
    [HD_UNAUTHORIZED] = "unauthorized", [HD_STALE] = "stale", [HD_INTEGRITY] = "integrity"};

size_t hd_token_len(const char *text)
{
    return strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                        "0123456789!#$%&'*+-.^_`|~");
}

bool hd_is_text(const char *text)
{
    for (; *text; text++)
        if (((unsigned char)*text < ' ' && *text != '\t') || *text == 0x7f)
            return false;
    return true;
}

static bool is_word(const char *at, size_t len, const char *word)
{
    return strlen(word) == len && strncasecmp(at, word, len) == 0;
}

static const char *skip(const char *at, const char *characters)
{
    return at + strspn(at, characters);
}

bool hd_next_name(const char **at, size_t *len)
{
    *at = skip(*at + *len, SEPARATORS "\r\n");
    *len = strcspn(*at, SEPARATORS "\r\n");
    return *len > 0;
}

bool hd_list_has(const char *list, const char *name)
{
    for (size_t len = 0; hd_next_name(&list, &len);)
        if (is_word(list, len, name))
            return true;
    return false;
}

bool hd_parse_algorithm(const char *name, const char *prefix, hc_alg *out)
{
    if (strncasecmp(name, prefix, strlen(prefix)) != 0)
        return false;
    name += strlen(prefix);
    *out = strcasecmp(name, "MD5") == 0 ? HC_MD5 : HC_SHA1;
    return *out == HC_MD5 || strcasecmp(name, "SHA-1") == 0;
}

/* ---- Reading ---- */

typedef struct {
    const char *name;
    char *value;
    size_t max;
    bool required;
    bool seen;
} field;

#define FIELD(name, array, required)                    \
    {                                                   \
        name, array, sizeof(array) - 1, required, false \
    }

/* The comma or NUL that ends a list element. */
static const char *element_end(const char *at)
{
    for (bool quoted = false; *at && (quoted || *at != ','); at++) {
        if (*at == '"')
            quoted = !quoted;
        else if (quoted && *at == '\\' && at[1])
            at++;
    }
    return at;
}

/* What follows "name =", or NULL if this element does not start so. */
static const char *value_of(const char *element)
{
    const char *equals = skip(element + hd_token_len(element), BLANKS);
    return hd_token_len(element) && *equals == '=' ? skip(equals + 1, BLANKS) : NULL;
}

/* A bare value may be more than a token, since the grammar leaves `uri` unquoted. */
static bool read_value(const char *at, field *into)
{
    bool quoted = *at == '"';
    const char *stops = quoted ? "\"" : SEPARATORS "\"";
    size_t len = 0;
    for (at += quoted; *at && !strchr(stops, *at); at++, len++) {
        if (quoted && *at == '\\' && at[1])
            at++;
        if (into && len == into->max)
            return false;
        if (into)
            into->value[len] = *at;
    }
    if (into)
        into->value[len] = '\0';
    if (quoted ? *at != '"' : len == 0)
        return false;
    at = skip(at + quoted, BLANKS);
    return !*at || *at == ',';
}

/* Unknown parameters, `created` among them, are checked for form and dropped. */
static bool read_parameter(const char *at, field *fields, size_t count)
{
    for (field *f = fields; f < fields + count; f++) {
        if (!is_word(at, hd_token_len(at), f->name))
            continue;
        if (f->seen)
            return false;
        f->seen = true;
        return read_value(value_of(at), f);
    }
    return read_value(value_of(at), NULL);
}

/* Reads the parameters after the scheme at `at`. Returns where they end, or NULL. */
static const char *read_parameters(const char *at, field *fields, size_t count)
{
    at += strlen(SCHEME);
    if (*at != ' ' && *at != '\t')
        return NULL;
    for (; at = skip(at, SEPARATORS), value_of(at); at = element_end(at))
        if (!read_parameter(at, fields, count))
            return NULL;
    for (size_t i = 0; i < count; i++)
        if (fields[i].required && !fields[i].seen)
            return NULL;
    return at;
}

static bool is_header(const char *header)
{
    return strnlen(header, HD_HEADER_MAX + 1) <= HD_HEADER_MAX && hd_is_text(header);
}

static bool is_our_scheme(const char *element)
{
    return is_word(element, hd_token_len(element), SCHEME) && !value_of(element);
}

static hd_syntax read_challenge(const char *at, hd_challenge *out)
{
    char reason[HD_TEXT_MAX + 1] = "";
    char algorithm[HD_TEXT_MAX + 1] = "HMAC-SHA-1";
    char pw_algorithm[HD_TEXT_MAX + 1] = "SHA-1";
    field fields[] = {
        FIELD("realm", out->realm, true),
        FIELD("snonce", out->snonce, true),
        FIELD("domain", out->domain, false),
        FIELD("salt", out->salt, false),
        FIELD("reason", reason, false),
        FIELD("algorithm", algorithm, false),
        FIELD("pw-algorithm", pw_algorithm, false),
    };
    memset(out, 0, sizeof *out);
    if (!read_parameters(at, fields, COUNT(fields)))
        return HD_MALFORMED;
    for (size_t i = 0; i < COUNT(reasons); i++)
        if (strcasecmp(reason, reasons[i]) == 0)
            out->reason = (hd_reason)i;
    bool known = hd_parse_algorithm(algorithm, "HMAC-", &out->algorithm) &&
                 hd_parse_algorithm(pw_algorithm, "", &out->pw_algorithm);
    return known ? HD_PARSED : HD_UNKNOWN_ALGORITHM;
}

hd_syntax hd_parse_challenge(const char *header, hd_challenge *out)
{
    if (!is_header(header))
        return HD_MALFORMED;
    hd_syntax syntax = HD_OTHER_SCHEME;
    for (const char *at = header; *at && syntax != HD_PARSED; at = element_end(at)) {
        at = skip(at, SEPARATORS);
        if (is_our_scheme(at))
            syntax = read_challenge(at, out);
    }
    return syntax;
}

hd_syntax hd_parse_credentials(const char *header, hd_credentials *out)
{
    field fields[] = {
        FIELD("username", out->username, true), FIELD("realm", out->realm, true),
        FIELD("cnonce", out->cnonce, true),     FIELD("snonce", out->snonce, true),
        FIELD("uri", out->uri, true),           FIELD("response", out->response, true),
        FIELD("headers", out->headers, false),
    };
    memset(out, 0, sizeof *out);
    if (!is_header(header))
        return HD_MALFORMED;
    header = skip(header, BLANKS);
    if (!is_our_scheme(header))
        return HD_OTHER_SCHEME;
    const char *end = read_parameters(header, fields, COUNT(fields));
    /* With a colon in the cnonce, the digest for "/a:b" and "c" would also fit "/a" and "b:c". */
    bool sound = end && !*end && out->cnonce[0] && !strpbrk(out->cnonce, ":\"");
    return sound ? HD_PARSED : HD_MALFORMED;
}

/* ---- Writing ---- */

typedef struct {
    char *out;
    size_t len;
    bool failed;
} writer;

static void put_char(writer *w, char c)
{
    if (w->len < HD_HEADER_MAX)
        w->out[w->len++] = c;
    else
        w->failed = true;
}

static void put_text(writer *w, const char *text)
{
    while (*text)
        put_char(w, *text++);
}

/* Every value is quoted, as in appendix A. */
static void put(writer *w, const char *name, const char *value)
{
    w->failed |= !hd_is_text(value);
    put_text(w, w->len ? ", " : SCHEME " ");
    put_text(w, name);
    put_text(w, "=\"");
    for (; *value; value++) {
        if (*value == '"' || *value == '\\')
            put_char(w, '\\');
        put_char(w, *value);
    }
    put_char(w, '"');
}

static bool finish(writer *w)
{
    w->out[w->failed ? 0 : w->len] = '\0';
    return !w->failed;
}

bool hd_write_challenge(const hd_challenge *challenge, char out[HD_HEADER_MAX + 1])
{
    writer w = {.out = out};
    put(&w, "realm", challenge->realm);
    put(&w, "snonce", challenge->snonce);
    put(&w, "reason", reasons[challenge->reason]);
    if (challenge->domain[0])
        put(&w, "domain", challenge->domain);
    put(&w, "algorithm", challenge->algorithm == HC_MD5 ? "HMAC-MD5" : "HMAC-SHA-1");
    put(&w, "pw-algorithm", challenge->pw_algorithm == HC_MD5 ? "MD5" : "SHA-1");
    if (challenge->salt[0])
        put(&w, "salt", challenge->salt);
    return finish(&w);
}

bool hd_write_credentials(const hd_credentials *credentials, char out[HD_HEADER_MAX + 1])
{
    writer w = {.out = out};
    put(&w, "username", credentials->username);
    put(&w, "realm", credentials->realm);
    put(&w, "cnonce", credentials->cnonce);
    put(&w, "snonce", credentials->snonce);
    put(&w, "uri", credentials->uri);
    put(&w, "response", credentials->response);
    if (credentials->headers[0])
        put(&w, "headers", credentials->headers);
    return finish(&w);
}
