/* One line of a credentials file. */
#include "file.h"
#include "formats.h"
#include "pitfalls.h"

#include <strings.h>

static const char blanks[] = " \t\v\f";

/* As in Net-SNMP, a secret or name that is not in double quotes is the whole rest of the line. */
static const char *read_default(cred_tree *t, char letter, const char *text)
{
    char word[UK_PASSPHRASE_MAX + 1];
    bool is_word = *text == '"' || letter == 'a' || letter == 'x' || letter == 'l';
    const char *error = is_word ? uk_next_word(&text, word) : NULL;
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

static const char *read_create_user(const cred_file *in, char *text, uk_user_line *line)
{
    bool has_extra_words;
    const char *error = cred_read_create_user(text, line, &has_extra_words);
    if (has_extra_words)
        cred_warn(in, "words after the privacy secret are ignored, as in snmpd; quote a passphrase "
                      "that has spaces");
    return error;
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
        return uk_user_line_parse(text, line);
    const char *error = uk_user_line_parse_own(text, line);
    return error ? error : uk_user_line_fetch(line, &files, in->error);
}

/* Curly quotes do not hold words together, so the line fails for a reason that is hard to see. */
static void explain_failure(const cred_file *in, char *text)
{
    while (*text) {
        uk_span word = uk_span_of_text(take_token(&text));
        if (cred_has_curly_quote(word)) {
            cred_warn(in, cred_pitfall_of_word(word));
            return;
        }
    }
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
        error = read_create_user(in, text, line);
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

    if (error)
        explain_failure(in, text);
    else if (letter)
        cred_warn(in, cred_pitfall_of_default(letter, text));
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
    const char *error = cred_is_wireshark_row(text) ? cred_read_wireshark_row(text, &line, &other)
                                                    : read_directive(in, text, &line);
    if (!error && line.name[0]) {
        cred_warn(in, cred_pitfall_of_user(&line));
        error = cred_add(reader->store, &line);
    }
    line.priv = other;
    if (!error && other)
        error = cred_add(reader->store, &line);
    in->tree->has_credentials |= line.name[0] != '\0';
    cred_fail(reader, in->path, in->lines.number, error);
    hc_wipe(&line, sizeof line);
}
