/* usmkit key: turns passphrases into keys, so that no config file needs to hold them. */
#include "command.h"

#include "base/lines.h"
#include "credentials/pitfalls.h"
#include "credentials/prompt.h"
#include "usm/base/text.h"
#include "usm/crypto/usable.h"

#include <ctype.h>
#include <getopt.h>
#include <unistd.h>

static const char usage[] =
    "Usage: usmkit key -a AUTH [-x PRIV] [-e ENGINE] [-u NAME]\n\n"
    "Prints the authentication key and, with -x, the privacy key on a second line.\n"
    "Passphrases are asked for at a prompt, or read from standard input, one per\n"
    "line. Without a second passphrase, privacy uses the first.\n\n"
    "  -a AUTH    MD5, SHA, SHA-224, SHA-256, SHA-384 or SHA-512\n"
    "  -x PRIV    DES, 3DES, AES, AES-192, AES-256, AES-192-C or AES-256-C\n"
    "  -e ENGINE  localize the keys to this engine ID, in hex (default: master keys)\n"
    "  -u NAME    print a createUser line for this user\n\n"
    "Example, while snmpd is stopped:\n"
    "  usmkit key -u ops -a SHA-256 -x AES >> /var/lib/snmp/snmpd.conf\n";

/* The passphrases as they come: first for authentication, then for privacy. */
typedef struct {
    cred_settings settings;
    size_t count;
    cli_lines lines;
} answers;

static size_t wanted(const answers *a)
{
    return a->settings.priv ? 2 : 1;
}

/* These are easy to overlook, and each gives another key. */
static void warn_of_pitfalls(const char *use, const uk_secret *passphrase)
{
    uk_span octets = {passphrase->octets, passphrase->len};
    if (octets.len == 0)
        return;
    bool ends_blank = isblank(octets.data[octets.len - 1]);
    if (ends_blank || isblank(octets.data[0]))
        cli_error("warning: the %s passphrase has a %s space or tab, which is part of the key", use,
                  ends_blank ? "trailing" : "leading");
    if (!cred_is_utf8(octets))
        cli_error("warning: the %s passphrase is not UTF-8, and is used octet for octet; a device "
                  "with another encoding will have another key",
                  use);
    bool is_quoted = strchr("\"'", octets.data[0]) && octets.data[0] == octets.data[octets.len - 1];
    if (is_quoted || cred_has_curly_quote(octets))
        cli_error("warning: the %s passphrase %s quotes, which are part of the key", use,
                  is_quoted ? "is in" : "has typographic");
}

static void take_line(char *text, void *context)
{
    answers *a = context;
    if (a->count > 0 && !*text)
        return;
    a->lines.error =
        a->count == wanted(a)
            ? "standard input has more lines than passphrases are needed; is -x missing?"
            : cred_set(&a->settings, a->count++ ? 'X' : 'A', text);
}

static const char *read_passphrases(answers *a)
{
    a->lines = (cli_lines){.on_line = take_line, .context = a};
    int failure = cli_lines_read(&a->lines, STDIN_FILENO);
    cli_lines_finish(&a->lines);
    if (failure || a->lines.error)
        return failure ? strerror(failure) : a->lines.error;
    return a->count ? NULL : "no passphrase on standard input";
}

static const char *ask_for_passphrases(answers *a)
{
    const char *error = NULL;
    while (!error && a->count < wanted(a))
        error = cred_ask(&a->settings, a->count++ ? 'X' : 'A', true);
    return error;
}

static bool localize(const uk_user_line *line, uk_secret *key)
{
    key->kind = UK_LOCALIZED_KEY;
    return uk_localize_key(line->auth, key->octets, (uk_span){line->engine, line->engine_len},
                           key->octets);
}

/* Net-SNMP takes a localized privacy key as it is, so it has to be of the cipher's length. */
static bool fit_to_cipher(uk_user_line *line)
{
    uk_secret *key = &line->priv_secret;
    uint8_t fitted[UK_PRIV_KEY_MAX];
    bool ok = uk_fit_priv_key(line->auth, line->priv, (uk_span){line->engine, line->engine_len},
                              (uk_span){key->octets, key->len}, fitted) &&
              uk_secret_set(key, UK_LOCALIZED_KEY, (uk_span){fitted, line->priv->key_len});
    hc_wipe(fitted, sizeof fitted);
    return ok;
}

static bool derive(const answers *a, uk_user_line *line)
{
    const cred_settings *given = &a->settings;
    *line = (uk_user_line){.engine_len = given->engine_len,
                           .auth = given->auth,
                           .priv = given->priv,
                           .auth_secret = given->auth_secrets[UK_PASSPHRASE]};
    memcpy(line->name, given->name, sizeof line->name);
    memcpy(line->engine, given->engine, sizeof line->engine);
    if (line->priv)
        line->priv_secret = a->count > 1 ? given->priv_secrets[UK_PASSPHRASE] : line->auth_secret;
    if (!uk_user_line_derive(line, NULL))
        return false;
    return !line->engine_len ||
           (localize(line, &line->auth_secret) &&
            (!line->priv || (localize(line, &line->priv_secret) && fit_to_cipher(line))));
}

static void print_keys(const uk_user_line *line)
{
    char text[UK_USER_LINE_SIZE];
    const uk_secret *keys[] = {&line->auth_secret, &line->priv_secret};
    if (line->name[0]) {
        uk_user_line_format(line, text);
        /* createUser does not know 3DES. */
        bool is_3des = line->priv == uk_priv_by_name("3DES", UK_WHOLE_NAME);
        printf("%s %s\n", is_3des ? "usmkitUser" : "createUser", text);
    }
    for (size_t i = 0; i < UK_COUNT(keys) && !line->name[0] && keys[i]->len; i++)
        printf("0x%s\n", uk_hex((uk_span){keys[i]->octets, keys[i]->len}, text, sizeof text));
    hc_wipe(text, sizeof text);
}

static int make_keys(answers *a)
{
    static char buffer[2 * UK_USER_LINE_SIZE]; /* our own, so that it can be wiped */
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    const char *error = isatty(STDIN_FILENO) ? ask_for_passphrases(a) : read_passphrases(a);
    uk_user_line line;
    if (!error && !derive(a, &line))
        error = "OpenSSL failed to make the keys";
    if (error) {
        cli_error("%s", error);
    } else {
        warn_of_pitfalls("authentication", &a->settings.auth_secrets[UK_PASSPHRASE]);
        warn_of_pitfalls("privacy", &a->settings.priv_secrets[UK_PASSPHRASE]);
        print_keys(&line);
    }
    int status = error ? CLI_EXIT_USAGE : cli_finish_output();
    hc_wipe(&line, sizeof line);
    hc_wipe(buffer, sizeof buffer);
    return status;
}

static const char *check_settings(const cred_settings *settings, bool has_operand)
{
    if (has_operand)
        return "a passphrase is never taken from the command line; type it at the prompt, or "
               "give it on standard input";
    for (const char *c = settings->name; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            return "-u: a config line cannot hold a name with control characters";
    if (strcmp(settings->name, "-e") == 0 || strcmp(settings->name, "-M") == 0)
        return "-u: createUser would read this name as an option";
    return settings->auth ? NULL : "-a is needed, as a key depends on it; see 'usmkit key --help'";
}

/* A key takes only the hash, and may be meant for another host. */
static bool is_allowed(const cred_settings *settings)
{
    static const char ban[] = "this host's OpenSSL does not allow";
    bool has_hash = uk_auth_is_usable(settings->auth);
    if (!has_hash)
        cli_error("%s %s, as in FIPS mode; choose another protocol with -a, or make the key on "
                  "another host",
                  ban, settings->auth->id.name);
    else if (settings->priv && !uk_priv_is_usable(settings->priv))
        cli_error("warning: %s %s, so the privacy key is of use only on another host", ban,
                  settings->priv->id.name);
    return has_hash;
}

int cli_key(int argc, char **argv)
{
    static const struct option words[] = {{"help", no_argument, NULL, 'h'}, {0}};
    answers a = {0};
    bool has_secret = false;
    for (int option; (option = getopt_long(argc, argv, ":hu:a:x:e:AX", words, NULL)) != -1;) {
        if (option == 'h') {
            fputs(usage, stdout);
            return 0;
        }
        has_secret = option == 'A' || option == 'X';
        if (has_secret)
            break;
        bool is_known = option != '?' && option != ':';
        const char *error = is_known ? cred_set(&a.settings, (char)option, optarg) : NULL;
        if (!is_known)
            cli_bad_option("key", option, argv);
        if (error)
            cli_error("-%c: %s", option, error);
        if (!is_known || error)
            return CLI_EXIT_USAGE;
    }
    const char *error = check_settings(&a.settings, has_secret || optind < argc);
    if (error)
        cli_error("%s", error);
    int status = error || !is_allowed(&a.settings) ? CLI_EXIT_USAGE : make_keys(&a);
    hc_wipe(&a, sizeof a);
    return status;
}
