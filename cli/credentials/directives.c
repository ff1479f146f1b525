/* One line of a credentials file. */
#include "file.h"
#include "formats.h"
#include "pitfalls.h"

#include <stdio.h>
#include <strings.h>

static const char blanks[] = " \t\v\f";

/* As in Net-SNMP, a secret or name that is not in double quotes is the whole rest of the line. */
static const char *read_default(cred_tree *t, char letter, const char *text)
{
    char word[UK_PASSPHRASE_MAX + 1];
    bool is_word = *text == '"' || letter == 'a' || letter == 'x' || letter == 'l';
    const char *error = is_word ? uk_next_word(&text, word) : NULL;
    t->defaults.may_be_short = t->reader->takes_short_passphrases;
    error = error ? error : cred_set(&t->defaults, letter, is_word ? word : text);
    hc_wipe(word, sizeof word);
    return error;
}

/* Takes the first word off the text. */
static char *take_token(char **text)
{
    char *token = *text;
    char *end = token + strcspn(token, blanks);
    *text = end + strspn(end, blanks);
    *end = '\0';
    return token;
}

static const char *read_forbid(uk_policy *policy, const char *token, const char *text)
{
    for (size_t i = 0; i < UK_COUNT(uk_policy_tokens); i++)
        if (strcasecmp(token, uk_policy_tokens[i].token) == 0)
            return uk_policy_tokens[i].apply(policy, text);
    return NULL;
}

static unsigned parse_flags(const cred_file *in)
{
    return in->tree->reader->takes_short_passphrases ? UK_LINE_MAY_BE_SHORT : 0;
}

static void on_secret_file(const uk_secret_files *files, const char *path, uk_secret *secret)
{
    (void)secret;
    cred_note_input(files->context, path);
}

static const char *read_own_user(cred_file *in, const char *text, uk_user_line *line)
{
    const uk_secret_files files = {
        .config_path = in->path, .on_read = on_secret_file, .context = in->tree->reader};
    if (!in->tree->opens_files)
        return uk_user_line_parse_as(text, parse_flags(in), line);
    const char *error = uk_user_line_parse_as(text, parse_flags(in) | UK_LINE_OWN, line);
    return error ? error : uk_user_line_fetch(line, &files, in->error);
}

/* A doubt also explains a line that fails for a reason that is hard to see. */
static void doubt_user(const cred_file *in, const char *text, const uk_user_line *line)
{
    const char *doubt = uk_user_line_doubt(text);
    cred_doubt(in, doubt);
    if (!doubt)
        cred_warn(in, cred_pitfall_of_user(line));
}

static void doubt_default(const cred_file *in, char letter, const char *text)
{
    bool is_passphrase = strchr("AXp", letter);
    const char *pitfall = cred_pitfall_of_default(letter, text);
    if (is_passphrase && *text == '"') { /* then it is read as createUser would */
        char as_user[2 * UK_PASSPHRASE_MAX + 16];
        snprintf(as_user, sizeof as_user, "name SHA %.*s", (int)(strrchr(text, '"') + 1 - text),
                 text);
        cred_doubt(in, uk_user_line_doubt(as_user));
        hc_wipe(as_user, sizeof as_user);
    }
    if (is_passphrase && *text != '"')
        cred_doubt(in, pitfall);
    else
        cred_warn(in, pitfall);
}

/* Leaves the name empty unless the line defines a user. Other tokens are not ours to judge. */
static const char *read_directive(cred_file *in, char *text, uk_user_line *line)
{
    const char *token = take_token(&text);
    if (*token == '[') /* as in "[snmp] defSecurityName ops" */
        token = take_token(&text);
    uk_policy *policy = strcasecmp(token, "usmkitForbid") == 0 ? in->tree->reader->policy : NULL;
    char letter = cred_letter_of(token);
    if (letter == 'l' && !in->tree->reader->finds_protocols)
        return NULL;
    const char *error = NULL;
    if (letter)
        error = read_default(in->tree, letter, text);
    else if (strcasecmp(token, "createUser") == 0)
        error = cred_read_create_user(text, parse_flags(in), line);
    else if (strcasecmp(token, "usmkitUser") == 0)
        error = read_own_user(in, text, line);
    else if (strcasecmp(token, "usmUser") == 0)
        error = cred_read_usm_user(text, line);
    else if (policy)
        error = read_forbid(policy, token, text);
    else if (strncasecmp(token, "include", strlen("include")) == 0)
        cred_include(in, token + strlen("include"), text);
    else
        return NULL;

    if (letter && !error)
        doubt_default(in, letter, text);
    if (strcasecmp(token, "createUser") == 0 || strcasecmp(token, "usmkitUser") == 0)
        doubt_user(in, text, line);
    if (in->lines.has_mark && in->lines.encoding == CLI_OCTETS)
        cred_warn(in, "Net-SNMP would drop this line, as it starts with a byte-order mark (BOM); "
                      "save the file as UTF-8 without one");
    in->is_for_netsnmp = true;
    in->tree->has_credentials |= letter || policy;
    return error;
}

void cred_read_line(char *text, void *context)
{
    cred_file *in = context;
    cred_reader *reader = in->tree->reader;
    text += strspn(text, blanks);
    for (size_t len = strlen(text); len && strchr(blanks, text[len - 1]); len--)
        text[len - 1] = '\0';

    uk_user_line line = {0};
    const uk_priv_protocol *other = NULL;
    bool is_row = cred_is_wireshark_row(text);
    const char *error =
        is_row ? cred_read_wireshark_row(text, reader->takes_short_passphrases, &line, &other)
               : read_directive(in, text, &line);
    if (!error && is_row)
        cred_warn(in, cred_pitfall_of_user(&line));
    if (!error && line.name[0])
        cred_take_user(reader, in->path, in->lines.number, &line);
    line.priv = other;
    if (!error && other)
        error = cred_add(reader->store, &line);
    in->tree->has_credentials |= line.name[0] != '\0';
    cred_fail(reader, in->path, in->lines.number, error);
    hc_wipe(&line, sizeof line);
}
