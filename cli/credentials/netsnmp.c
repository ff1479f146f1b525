#include "formats.h"

#include "usm/base/text.h"

#include <stdio.h>
#include <strings.h>

enum { WORD_SIZE = UK_PASSPHRASE_MAX + 1 };
/* -M -e ID NAME AUTH -m KEY PRIV -m KEY, and NAME AUTH SECRET PRIV SECRET */
enum { WORDS_MAX = 10, WORDS_MIN = 5 };

/* Tries the line up to the end of each word that could be its last secret. */
static bool starts_with_whole_user(char *text, unsigned flags, uk_user_line *line)
{
    char word[WORD_SIZE];
    const char *rest = text;
    bool is_whole = false;
    for (int count = 1; count <= WORDS_MAX && !is_whole && !uk_next_word(&rest, word); count++) {
        char *end = text + (rest - text);
        char next = *end;
        *end = '\0';
        is_whole = count >= WORDS_MIN && !uk_user_line_parse_as(text, flags, line) && line->priv &&
                   !line->priv_secret_omitted;
        *end = next;
    }
    hc_wipe(word, sizeof word);
    return is_whole;
}

const char *cred_read_create_user(char *text, unsigned flags, uk_user_line *line)
{
    const char *error = uk_user_line_parse_as(text, flags, line);
    return error && !starts_with_whole_user(text, flags, line) ? error : NULL;
}

/* Net-SNMP saves octets as 0x and hex digits, or in quotes if they are letters and digits. */
static bool read_octets(const char **text, uk_secret *out)
{
    char word[WORD_SIZE] = "";
    *text += strspn(*text, " \t");
    bool is_hex = strncasecmp(*text, "0x", 2) == 0;
    bool ok = true;
    out->len = 0;
    if (strncmp(*text, "\"\"", 2) == 0)
        *text += 2;
    else if (uk_next_word(text, word) || !word[0])
        ok = false;
    else if (is_hex)
        ok = !word[2] || uk_unhex(word, out->octets, sizeof out->octets, &out->len);
    else
        ok = uk_secret_set(out, UK_NO_SECRET, uk_span_of_text(word));
    hc_wipe(word, sizeof word);
    return ok;
}

static bool is_oid(const uk_secret *word, const uk_protocol_id *id)
{
    char dotted[UK_COUNT(id->oid) * sizeof ".4294967295"] = "";
    size_t len = 0;
    for (size_t i = 0; i < id->oid_len; i++)
        len += (size_t)snprintf(dotted + len, sizeof dotted - len, ".%u", id->oid[i]);
    uk_span text = {word->octets, word->len};
    return uk_span_equal(text, uk_span_of_text(dotted)) ||
           uk_span_equal(text, uk_span_of_text(dotted + 1));
}

enum { STATUS, STORAGE, ENGINE, NAME, SECURITY_NAME, CLONED_FROM, AUTH, AUTH_KEY, PRIV, PRIV_KEY };

static const char *take_protocols(const uk_secret *fields, uk_user_line *line)
{
    static const uk_protocol_id no_auth = {.oid = {1, 3, 6, 1, 6, 3, 10, 1, 1, 1}, .oid_len = 10};
    static const uk_protocol_id no_priv = {.oid = {1, 3, 6, 1, 6, 3, 10, 1, 2, 1}, .oid_len = 10};
    for (size_t i = 0; i < UK_AUTH_COUNT; i++)
        if (is_oid(&fields[AUTH], &uk_auth_protocols[i].id))
            line->auth = &uk_auth_protocols[i];
    for (size_t i = 0; i < UK_PRIV_COUNT; i++)
        if (is_oid(&fields[PRIV], &uk_priv_protocols[i].id))
            line->priv = &uk_priv_protocols[i];
    if (!line->auth && !is_oid(&fields[AUTH], &no_auth))
        return "the OID of the authentication protocol is unknown";
    if (!line->priv && !is_oid(&fields[PRIV], &no_priv))
        return "the OID of the privacy protocol is unknown";

    /* A row that snmpusm has created but not yet filled has protocols and no keys. */
    line->auth = fields[AUTH_KEY].len ? line->auth : NULL;
    line->priv = fields[PRIV_KEY].len && line->auth ? line->priv : NULL;
    if (line->auth)
        uk_secret_set(&line->auth_secret, UK_LOCALIZED_KEY,
                      (uk_span){fields[AUTH_KEY].octets, fields[AUTH_KEY].len});
    if (line->priv)
        uk_secret_set(&line->priv_secret, UK_LOCALIZED_KEY,
                      (uk_span){fields[PRIV_KEY].octets, fields[PRIV_KEY].len});
    return uk_user_line_check(line);
}

static const char *take_fields(const uk_secret *fields, uk_user_line *line)
{
    /* Before version 5.4 the name was saved with its final NUL. */
    size_t name_len = strnlen((const char *)fields[NAME].octets, fields[NAME].len);
    if (name_len == 0 || name_len > UK_NAME_MAX)
        return "a user name has 1 to 32 characters";
    if (fields[ENGINE].len > UK_ENGINE_MAX || fields[PRIV_KEY].len > UK_KEY_MAX)
        return "an engine ID or key is at most 64 octets";
    *line = (uk_user_line){.engine_len = fields[ENGINE].len};
    memcpy(line->engine, fields[ENGINE].octets, line->engine_len);
    memcpy(line->name, fields[NAME].octets, name_len);
    return take_protocols(fields, line);
}

const char *cred_read_usm_user(const char *text, uk_user_line *line)
{
    uk_secret fields[PRIV_KEY + 1];
    size_t count = 0;
    while (count < UK_COUNT(fields) && read_octets(&text, &fields[count]))
        count++;
    const char *error = count == UK_COUNT(fields)
                            ? take_fields(fields, line)
                            : "a field of the usmUser line is missing or is not valid hex";
    hc_wipe(fields, sizeof fields);
    return error;
}
