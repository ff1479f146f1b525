#include "recipe.h"

#include "base/terminal.h"
#include "command.h"
#include "fleet/run/output.h"
#include "usm/base/text.h"

#include <ctype.h>

enum { NET_SNMP_NAME_MAX = 63, INDENT = 4 };

typedef struct {
    uk_secret_kind kind;
    const char *placeholder;
} secret;

typedef struct {
    const fl_way *way;
    secret auth;
    secret priv;
    size_t column;
} recipe;

static bool is_too_short(uk_key_view key)
{
    return key.kind == UK_PASSPHRASE && key.octets.len < UK_PASSPHRASE_MIN;
}

/* Net-SNMP refuses a short passphrase, but takes the key that is made from it. */
static secret secret_for(uk_key_view key, bool is_for_privacy)
{
    if (key.kind == UK_PASSPHRASE && !is_too_short(key))
        return (secret){key.kind, is_for_privacy ? "PRIV_PASSPHRASE" : "AUTH_PASSPHRASE"};
    return (secret){key.kind == UK_PASSPHRASE ? UK_MASTER_KEY : key.kind,
                    is_for_privacy ? "PRIV_KEY" : "AUTH_KEY"};
}

static void put_quoted(const char *word)
{
    putchar('\'');
    for (const char *c = word; *c;) {
        char piece[UK_USER_LINE_SIZE];
        size_t len = strcspn(c, "'");
        snprintf(piece, sizeof piece, "%.*s", (int)len, c);
        cli_put_escaped(piece, stdout);
        c += len;
        if (*c && *c++)
            fputs("'\\''", stdout);
    }
    putchar('\'');
}

/* A flag, which may be empty, and one word for a shell. The line is continued where it is full. */
static void put(recipe *r, const char *flag, const char *word)
{
    bool is_plain = true;
    size_t len = 1 + (*flag ? strlen(flag) + 1 : 0);
    for (const char *c = word; *c; c++) {
        is_plain &= isalnum((unsigned char)*c) || strchr("+-_.:/@%=", *c);
        len += *c == '\'' ? strlen("'\\''") : 1;
    }
    len += is_plain ? 0 : 2;
    if (r->column + len + strlen(" \\") > cli_width()) {
        printf(" \\\n%*s", INDENT - 1, "");
        r->column = INDENT - 1;
    }
    r->column += len;
    printf(" %s%s", flag, *flag ? " " : "");
    if (is_plain)
        fputs(word, stdout);
    else
        put_quoted(word);
}

static void format_user(const recipe *r, uk_span engine, char out[UK_USER_LINE_SIZE])
{
    static const char *const flags[] = {
        [UK_PASSPHRASE] = "", [UK_MASTER_KEY] = "-m ", [UK_LOCALIZED_KEY] = "-l "};
    const fl_way *way = r->way;
    uk_user_line identity = {0};
    uk_span_copy((uint8_t *)identity.name, way->user->is.name);
    if (r->auth.kind == UK_LOCALIZED_KEY || r->priv.kind == UK_LOCALIZED_KEY) {
        identity.engine_len = engine.len;
        uk_span_copy(identity.engine, engine);
    }
    uk_user_line_format(&identity, out);
    out += strlen(out);
    if (way->auth)
        out +=
            sprintf(out, " %s %s%s", way->auth->id.name, flags[r->auth.kind], r->auth.placeholder);
    if (way->priv)
        sprintf(out, " %s %s%s", way->priv->id.name, flags[r->priv.kind], r->priv.placeholder);
}

static void put_credentials(recipe *r)
{
    static const char *const flags[][2] = {[UK_PASSPHRASE] = {"-A", "-X"},
                                           [UK_MASTER_KEY] = {"-3m", "-3M"},
                                           [UK_LOCALIZED_KEY] = {"-3k", "-3K"}};
    if (r->way->auth) {
        put(r, "-a", r->way->auth->id.name);
        put(r, flags[r->auth.kind][0], r->auth.placeholder);
    }
    if (r->way->priv) {
        put(r, "-x", r->way->priv->id.name);
        put(r, flags[r->priv.kind][1], r->priv.placeholder);
    }
}

/* Net-SNMP reads fewer forms of a host than we do: the transport must name the address family. */
static void put_host(recipe *r, const char *listed, const fl_row *row)
{
    char text[FL_HOST_MAX + UK_ADDRESS_TEXT_SIZE];
    fl_target target;
    fl_parse_host(listed, &target);
    bool is_v6 = !uk_ip_is_v4(row->address.ip);
    char *end = text;
    if (row->is_tcp || is_v6 || target.port)
        end += sprintf(end, "%s%s:", row->is_tcp ? "tcp" : "udp", is_v6 ? "6" : "");
    uk_address address = row->address;
    address.port = is_v6 ? address.port : target.port;
    if (target.is_numeric || strlen(target.name) > NET_SNMP_NAME_MAX)
        uk_address_text(&address, end);
    else if (target.port)
        sprintf(end, "%s:%u", target.name, target.port);
    else
        sprintf(end, "%s", target.name);
    put(r, "", text);
}

static void introduce(const fl_details *details, bool has_short_passphrase)
{
    const fl_way *way = &details->way;
    char text[FL_HINT_SIZE];
    snprintf(
        text, sizeof text, "These %s, with your secrets in place of the words in capitals%s%s:",
        details->read.len ? "work" : "will work once the user may read",
        way->auth_is_swapped ? ". The authentication secret is the one that you gave for privacy"
                             : "",
        has_short_passphrase ? ". Net-SNMP refuses a passphrase of fewer than 8 characters, so "
                               "KEY is its master key, which 'usmkit key' makes"
                             : "");
    putchar('\n');
    fl_print_wrapped(text, 0);
    putchar('\n');
}

void fl_print_recipe(const fl_run *run, const fl_details *details)
{
    const fl_manners *manners = &run->options.manners;
    const fl_way *way = &details->way;
    const uk_user_view is = fl_way_view(way);
    recipe r = {way, secret_for(is.auth_key, false),
                secret_for(is.priv_key, way->auth_is_swapped == way->priv_is_swapped), 0};
    char option[sizeof "--usmkitUser=" + UK_USER_LINE_SIZE];
    char *user = stpcpy(option, "--usmkitUser=");
    char text[FL_OID_TEXT_SIZE] = "";
    format_user(&r, fl_row_engine(run->results.rows), user);
    /* snmpget has no name for 3DES, and takes a key for AES only at the cipher's full length. */
    bool needs_module = way->priv && (way->priv == uk_priv_by_name("3DES", UK_WHOLE_NAME) ||
                                      r.priv.kind == UK_LOCALIZED_KEY);

    introduce(details, is_too_short(is.auth_key) || is_too_short(is.priv_key));
    r.column = (size_t)printf("  %ssnmpget -v3", needs_module ? "usmkit run " : "");
    uk_span_copy((uint8_t *)text, is.name);
    put(&r, "-u", text);
    put(&r, "-l", uk_level_name(fl_way_level(way)));
    if (needs_module)
        put(&r, "", option);
    else
        put_credentials(&r);
    if (manners->context.len)
        put(&r, "-n", (const char *)manners->context.data);
    if (manners->context_engine.len) {
        uk_hex(manners->context_engine, stpcpy(text, "0x"), sizeof text - strlen("0x"));
        put(&r, "-E", text);
    }
    put_host(&r, run->options.hosts.texts[0], run->results.rows);
    put(&r, "",
        fl_oid_text(details->read.len ? &details->read : &fl_plain_request.bindings[0].name, text));
    if (way->auth) {
        fputs("\n  usmkitUser ", stdout);
        cli_put_escaped(user, stdout);
    }
    putchar('\n');
}
