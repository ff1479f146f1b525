/* A row is ENGINE,"NAME","AUTH","PASSPHRASE","PRIV","PASSPHRASE" and perhaps ,"EXPANSION". */
#include "formats.h"

#include "settings.h"
#include "usm/base/text.h"

#include <stdio.h>
#include <strings.h>

enum { ENGINE, NAME, AUTH, AUTH_PASSPHRASE, PRIV, PRIV_PASSPHRASE, EXPANSION, FIELD_COUNT };

typedef char field[UK_PASSPHRASE_MAX + 1];

static const char blanks[] = " \t";

bool cred_is_wireshark_row(const char *text)
{
    return text[strspn(text, "0123456789abcdefABCDEFx:\" \t")] == ',';
}

/* Takes a character, or Wireshark's \xNN, off the text. */
static char take_character(const char **text)
{
    const char *at = *text;
    uint8_t octet = (uint8_t)*at;
    size_t len;
    bool is_escape = at[0] == '\\' && at[1] == 'x' && at[2] && at[3] &&
                     uk_unhex((char[]){at[2], at[3], '\0'}, &octet, 1, &len);
    bool is_protected = at[0] == '\\' && (at[1] == '\\' || at[1] == '"');
    *text += is_escape ? 4 : is_protected ? 2 : 1;
    return (char)(is_protected ? (uint8_t)at[1] : octet);
}

/* Leaves the text at the comma or the end of the line. */
static const char *read_field(const char **text, char *out)
{
    const char *at = *text + strspn(*text, blanks);
    bool is_quoted = *at == '"';
    size_t len = 0;
    for (at += is_quoted; *at && *at != (is_quoted ? '"' : ',');) {
        if (len == UK_PASSPHRASE_MAX)
            return "a field is longer than 1023 characters";
        if ((out[len++] = take_character(&at)) == '\0')
            return "a field contains a NUL octet";
    }
    while (!is_quoted && len && strchr(blanks, out[len - 1]))
        out[--len] = '\0';
    if (is_quoted && *at++ != '"')
        return "a quote is not closed";
    *text = at + strspn(at, blanks);
    return **text && **text != ',' ? "a comma is missing" : NULL;
}

static const char *read_fields(const char *text, field *fields)
{
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const char *error = read_field(&text, fields[i]);
        if (error || (!*text && i >= PRIV_PASSPHRASE))
            return error;
        if (!*text++)
            break;
    }
    return "a row of snmp_users has 6 or 7 fields";
}

static const char *take_fields(field *fields, cred_settings *settings)
{
    static const char letters[] = "euaAxX";
    /* Wireshark writes SHA2-256 for SHA-256. */
    if (strncasecmp(fields[AUTH], "SHA2-", 5) == 0)
        memmove(fields[AUTH] + 3, fields[AUTH] + 4, strlen(fields[AUTH]) - 3);
    /* It names both protocols even for a user who has neither. */
    size_t used = !*fields[AUTH_PASSPHRASE] ? AUTH : !*fields[PRIV_PASSPHRASE] ? PRIV : EXPANSION;
    const char *error = NULL;
    for (size_t i = *fields[ENGINE] ? ENGINE : NAME; i < used && !error; i++)
        error = cred_set(settings, letters[i], fields[i]);
    return error;
}

static void choose_extension(const char *method, uk_user_line *line, const uk_priv_protocol **other)
{
    if (!line->priv || line->priv->extension != UK_EXTEND_BLUMENTHAL)
        return;
    char name[sizeof "AES-256-C"];
    snprintf(name, sizeof name, "%s-C", line->priv->id.name);
    if (!*method)
        *other = uk_priv_by_name(name, UK_WHOLE_NAME);
    else if (strcasestr(method, "reeder"))
        line->priv = uk_priv_by_name(name, UK_WHOLE_NAME);
}

const char *cred_read_wireshark_row(const char *text, bool may_be_short, uk_user_line *line,
                                    const uk_priv_protocol **other)
{
    static const cred_settings no_defaults;
    cred_settings settings = {.may_be_short = may_be_short};
    field fields[FIELD_COUNT] = {""};
    *other = NULL;
    const char *error = read_fields(text, fields);
    error = error ? error : take_fields(fields, &settings);
    error = error ? error : cred_resolve(&settings, &no_defaults, line, &(cred_left_out){0});
    if (!error)
        choose_extension(fields[EXPANSION], line, other);
    hc_wipe(fields, sizeof fields);
    hc_wipe(&settings, sizeof settings);
    return error;
}
