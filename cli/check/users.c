#include "users.h"

#include "credentials/pitfalls.h"
#include "library.h"
#include "netsnmp/config/tokens.h"
#include "netsnmp/config/user_parser.h"
#include "netsnmp/tables/user_table.h"
#include "secrets.h"
#include "spelling.h"

#include <ctype.h>

static const char joined_name[] = "the name has a no-break or invisible space; type a plain one";

static chk_user *add_user(chk_report *report, chk_place place, const char *token)
{
    chk_user *user = chk_append(&report->users, sizeof *user);
    user->place = place;
    user->token = token;
    return user;
}

static void refuse(chk_report *report, const host_line *line, const char *token,
                   const uk_user_line *parsed, const char *why)
{
    uk_span text = uk_span_of_text(line->text);
    bool is_curly = strstr(line->text, "\u201c") || strstr(line->text, "\u2018");
    report->is_incomplete = true;
    if (parsed->auth && uk_policy_forbids(&report->unusable, parsed->auth, NULL, UK_AUTH))
        chk_find(report, chk_place_of(line), CHK_ERROR,
                 "%s: this machine's OpenSSL does not allow %s", token, parsed->auth->id.name);
    else
        chk_find(report, chk_place_of(line), CHK_ERROR, "%s: %s%s", token, why,
                 why == joined_name        ? ""
                 : chk_has_odd_space(text) ? ". It has a no-break or invisible space"
                 : is_curly                ? ". It has typographic quotes, which quote nothing"
                                           : "");
}

static bool has_stray_space(const uk_secret *secret)
{
    return secret->kind == UK_PASSPHRASE &&
           (isspace(secret->octets[0]) || isspace(secret->octets[secret->len - 1]) ||
            chk_has_odd_space((uk_span){secret->octets, secret->len}));
}

static void check_passphrases(chk_report *report, const host_line *line, const uk_user_line *parsed)
{
    const char *pitfall = cred_pitfall_of_user(parsed);
    if (has_stray_space(&parsed->auth_secret) || has_stray_space(&parsed->priv_secret))
        pitfall = "a passphrase starts or ends with a space, or has a no-break or invisible one, "
                  "which counts as part of it";
    if (!pitfall)
        pitfall = uk_user_line_doubt(line->text);
    if (pitfall)
        chk_find(report, chk_place_of(line), CHK_WARNING, "%s", pitfall);
}

/* Why the host's user is not the one that the line's writer meant, or NULL. */
static const char *misreading(const struct usmUser *user, const uk_user_line *parsed,
                              const char *our_error)
{
    uk_user_view view = host_user_view(user);
    if (chk_has_odd_space(view.name))
        return joined_name;
    if (view.name.len == 0 || view.name.len > UK_NAME_MAX)
        return "a user name of 1 to 32 characters is needed";
    if (!view.auth && our_error)
        return our_error; /* an open quote has made all the line a name */
    if (!our_error && parsed && parsed->auth != view.auth)
        return "Net-SNMP takes a passphrase that starts with \"default\" for that keyword, and "
               "uses another protocol";
    return NULL;
}

static const char *explain_refusal(const uk_user_line *parsed, const char *ours, const char *hosts)
{
    if (strstr(hosts, "one word follows"))
        return "one word follows the name, which crashes Net-SNMP before 5.9.5 unless the module "
               "is loaded first; give a protocol and its passphrase, or the name alone";
    if (!ours && parsed->priv && strstr(hosts, "rivProtocol"))
        return "this Net-SNMP lacks the privacy protocol; a usmkitUser line has it";
    return ours ? ours : hosts;
}

void chk_read_hosted_user(chk_report *report, const host_line *line)
{
    chk_place place = chk_place_of(line);
    bool creates = strcasecmp(line->token, "createUser") == 0;
    const char *token = creates ? "createUser" : "usmUser";
    uk_user_line parsed = {0};
    const char *ours = creates ? uk_user_line_parse(line->text, &parsed) : NULL;
    const char *error = NULL;
    struct usmUser *hosted = chk_library_add_user(line, &report->keys, &error);
    error = hosted ? misreading(hosted, creates ? &parsed : NULL, ours)
                   : explain_refusal(&parsed, ours, error);
    if (parsed.auth || (hosted && hosted->authKeyLen))
        chk_note_secret(report, place);

    if (error)
        refuse(report, line, token, &parsed, error);
    else
        add_user(report, place, token)->hosted = hosted;
    if (!error && ours && !strstr(line->text, " default"))
        chk_find(report, place, CHK_WARNING,
                 "Net-SNMP takes this line, but perhaps not as it was meant: %s", ours);
    else if (!error && !ours && creates)
        check_passphrases(report, line, &parsed);
    hc_wipe(&parsed, sizeof parsed);
}

void chk_read_key_change(chk_report *report, const host_line *line)
{
    const char *error = host_key_change_flaw(line->token, line->text);
    error = error ? error : chk_library_run(line, NORMAL_CONFIG);
    chk_note_secret(report, chk_place_of(line));
    if (error)
        chk_find(report, chk_place_of(line), CHK_ERROR, "Net-SNMP cannot take this line: %s",
                 error);
}

static const char *add_own(chk_report *report, chk_place place, const char *token,
                           uk_directory *directory, const uk_user_line *parsed)
{
    uk_user *own = NULL;
    const char *error = host_add_own_user(directory, parsed, &report->keys, &own);
    if (error)
        return error;
    chk_user *user = add_user(report, place, token);
    user->own = own;
    own->mark = report->users.count - 1;
    user->is_for_sending = directory != &report->draft.users && report->program != CHK_CLIENT;
    user->state = user->is_for_sending ? CHK_OUTGOING : CHK_IN_FORCE;
    return NULL;
}

void chk_read_own_user(chk_report *report, const host_line *line, bool is_programs)
{
    chk_place place = chk_place_of(line);
    uk_user_line parsed;
    char buffer[UK_SOURCE_ERROR_SIZE];
    const char *error = uk_user_line_parse_own(line->text, &parsed);
    if ((parsed.auth && parsed.auth_secret.source == UK_AT_HAND) ||
        (parsed.priv && parsed.priv_secret.source == UK_AT_HAND))
        chk_note_secret(report, place);
    if (!error && chk_has_odd_space(uk_span_of_text(parsed.name)))
        error = joined_name;

    uk_directory *directory = place.file->peer ? &place.file->peer->users
                              : is_programs    ? &report->draft.users
                                               : &report->draft.client_users;
    error = error ? error : chk_fetch_secrets(report, place, &parsed, buffer);
    error = error ? error : add_own(report, place, HOST_USER_TOKEN, directory, &parsed);
    if (error)
        refuse(report, line, HOST_USER_TOKEN, &parsed, error);
    else
        check_passphrases(report, line, &parsed);
    hc_wipe(&parsed, sizeof parsed);
}

bool chk_read_default(chk_report *report, const host_line *line)
{
    chk_place place = chk_place_of(line);
    char letter = cred_letter_of(line->token);
    chk_peer *peer = place.file->peer;
    if (!peer && strcasecmp(line->token, "dontLoadHostConfig") == 0)
        report->skips_hosts = chk_says_yes(line->text);
    if (!peer && strcasecmp(line->token, "defVersion") == 0)
        report->defaults_to_community = strcmp(line->text + (line->text[0] == 'v'), "3") != 0;
    if (!letter)
        return false;
    /* As in Net-SNMP, a value that is not in double quotes is the whole rest of the line. */
    char word[UK_PASSPHRASE_MAX + 1];
    bool is_quoted = line->text[0] == '"' && !strchr("axl", letter);
    copy_nword_const(line->text, word, sizeof word);
    const char *value = is_quoted ? word : line->text;
    cred_settings for_host = {0};
    const char *error = cred_set(peer ? &for_host : &report->defaults, letter, value);
    hc_wipe(&for_host, sizeof for_host);
    const char *hosts = chk_library_run(line, NORMAL_CONFIG);
    const char *pitfall = cred_pitfall_of_default(letter, line->text);
    size_t len = strlen(value);
    if (!pitfall && !error &&
        (value[0] == ' ' || value[len - 1] == ' ' || chk_has_odd_space(uk_span_of_text(value))))
        pitfall = "the value starts or ends with a space, or has a no-break or invisible one, "
                  "which counts as part of it";
    hc_wipe(word, sizeof word);

    if (!strchr("uaxl", letter))
        chk_note_secret(report, place);
    if (peer)
        peer->has_defaults = true;
    else if (letter == 'u' && !error)
        report->default_user = place;
    if (error || hosts)
        chk_find(report, place, CHK_ERROR, "%s: %s", line->token, error ? error : hosts);
    if (pitfall)
        chk_find(report, place, CHK_WARNING, "%s", pitfall);
    return true;
}

void chk_finish_defaults(chk_report *report)
{
    static const cred_settings no_flags;
    uk_user_line parsed;
    cred_left_out left_out;
    if (!report->default_user.file || !cred_has_secret(&report->defaults))
        return;
    /* What is missing may yet come from a program's options. */
    if (!cred_resolve(&no_flags, &report->defaults, &parsed, &left_out)) {
        if (report->defaults.level && report->defaults.level < UK_AUTH_PRIV)
            parsed.priv = NULL;
        add_own(report, report->default_user, "defSecurityName", &report->default_users, &parsed);
    }
    hc_wipe(&parsed, sizeof parsed);
}
