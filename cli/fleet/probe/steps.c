#include "steps.h"

#include "command.h"
#include "fleet/run/output.h"
#include "fleet/talk/engine_id.h"

#include <ctype.h>

static const char *const step_names[FL_STEP_COUNT] = {"reachable", "engine ID", "user known",
                                                      "MAC right", "decrypts",  "may read"};

static void print_step(const char *mark, const char *name, const char *text)
{
    if (*text)
        fl_print_wrapped(text, printf("  %-6s  %-10s  ", mark, name));
    else
        printf("  %-6s  %s\n", mark, name);
}

static void print_engine(const fl_row *row)
{
    char text[FL_HINT_SIZE];
    fl_engine_parts parts;
    char *end = text + strlen(uk_hex(fl_row_engine(row), text, sizeof text));
    if (fl_decode_engine_id(fl_row_engine(row), &parts)) {
        end += sprintf(end, ": enterprise %u", parts.enterprise);
        end += parts.vendor ? sprintf(end, " (%s)", parts.vendor) : 0;
        sprintf(end, ", format %s%s%s", parts.format, parts.value[0] ? " " : "", parts.value);
    }
    print_step(row->step > FL_STEP_ENGINE ? "ok" : "", "engine ID", text);

    uint32_t time = row->time.time;
    sprintf(text, "boots %u, time %u (%u day%s, %02u:%02u:%02u)", row->time.boots, time,
            time / 86400, time / 86400 == 1 ? "" : "s", time / 3600 % 24, time / 60 % 60,
            time % 60);
    print_step(row->findings >> FL_BAD_CLOCK & 1 ? "odd" : "ok", "clock", text);
}

static void print_passed(const fl_row *row, fl_step step, const fl_details *details)
{
    char text[FL_OID_TEXT_SIZE] = "";
    const char *protocol = step == FL_STEP_MAC ? (row->auth ? row->auth->id.name : NULL)
                                               : (row->priv ? row->priv->id.name : NULL);
    bool has_protocol = step == FL_STEP_MAC || step == FL_STEP_DECRYPT;
    if (step == FL_STEP_REACH)
        uk_address_text(&row->address, stpcpy(text, row->is_tcp ? "TCP " : "UDP "));
    else if (step == FL_STEP_USER)
        uk_escape(row->user, text, sizeof text);
    else if (step == FL_STEP_READ)
        fl_oid_text(&details->read, text);
    else
        snprintf(text, sizeof text, "%s", protocol ? protocol : "not used");
    print_step(has_protocol && !protocol ? "-" : "ok", step_names[step], text);
}

/* As one word for a shell. */
static void put_word(const char *word)
{
    bool is_plain = true;
    for (const char *c = word; *c; c++)
        is_plain &= isalnum((unsigned char)*c) || strchr("+-_.:/@%=", *c);
    fputs(is_plain ? " " : " '", stdout);
    for (const char *c = word; *c;) {
        char piece[UK_USER_LINE_SIZE];
        size_t len = strcspn(c, "'");
        snprintf(piece, sizeof piece, "%.*s", (int)len, c);
        cli_put_escaped(piece, stdout);
        c += len;
        if (*c && *c++)
            fputs("'\\''", stdout);
    }
    fputs(is_plain ? "" : "'", stdout);
}

/* A placeholder is named for what its secret was given as, which shows a swap. */
static const char *placeholder(uk_secret_kind kind, bool was_for_privacy)
{
    if (kind == UK_PASSPHRASE)
        return was_for_privacy ? "PRIV_PASSPHRASE" : "AUTH_PASSPHRASE";
    return was_for_privacy ? "PRIV_KEY" : "AUTH_KEY";
}

static void format_user(const fl_way *way, uk_span engine, char out[UK_USER_LINE_SIZE])
{
    static const char *const flags[] = {
        [UK_PASSPHRASE] = "", [UK_MASTER_KEY] = "-m ", [UK_LOCALIZED_KEY] = "-l "};
    const uk_user_view is = fl_way_view(way);
    uk_user_line identity = {0};
    uk_span_copy((uint8_t *)identity.name, is.name);
    if (is.auth_key.kind == UK_LOCALIZED_KEY || is.priv_key.kind == UK_LOCALIZED_KEY) {
        identity.engine_len = engine.len;
        uk_span_copy(identity.engine, engine);
    }
    uk_user_line_format(&identity, out);
    out += strlen(out);
    if (is.auth)
        out += sprintf(out, " %s %s%s", is.auth->id.name, flags[is.auth_key.kind],
                       placeholder(is.auth_key.kind, way->auth_is_swapped));
    if (is.priv)
        sprintf(out, " %s %s%s", is.priv->id.name, flags[is.priv_key.kind],
                placeholder(is.priv_key.kind, !way->priv_is_swapped));
}

static void print_credential_flags(const fl_way *way)
{
    static const char *const flags[][2] = {[UK_PASSPHRASE] = {"-A", "-X"},
                                           [UK_MASTER_KEY] = {"-3m", "-3M"},
                                           [UK_LOCALIZED_KEY] = {"-3k", "-3K"}};
    const uk_user_view is = fl_way_view(way);
    if (is.auth)
        printf(" -a %s %s %s", is.auth->id.name, flags[is.auth_key.kind][0],
               placeholder(is.auth_key.kind, way->auth_is_swapped));
    if (is.priv)
        printf(" -x %s %s %s", is.priv->id.name, flags[is.priv_key.kind][1],
               placeholder(is.priv_key.kind, !way->priv_is_swapped));
}

static void print_recipe(const fl_run *run, const fl_details *details)
{
    const fl_manners *manners = &run->options.manners;
    const fl_way *way = &details->way;
    char option[sizeof "--usmkitUser=" + UK_USER_LINE_SIZE];
    char *user = stpcpy(option, "--usmkitUser=");
    char text[FL_OID_TEXT_SIZE] = "";
    format_user(way, fl_row_engine(run->results.rows), user);
    /* snmpget has no name for 3DES, and takes a key for AES only at the cipher's full length. */
    bool needs_module = way->priv && (way->priv == uk_priv_by_name("3DES", UK_WHOLE_NAME) ||
                                      fl_way_view(way).priv_key.kind == UK_LOCALIZED_KEY);

    printf("\nThese %s, with your secrets in place of the words in capitals:\n\n  %ssnmpget -v3 -u",
           details->read.len ? "work" : "will work once the user may read",
           needs_module ? "usmkit run " : "");
    uk_span_copy((uint8_t *)text, way->user->is.name);
    put_word(text);
    printf(" -l %s", uk_level_name(fl_way_level(way)));
    if (needs_module)
        put_word(option);
    else
        print_credential_flags(way);
    if (manners->context.len) {
        fputs(" -n", stdout);
        put_word((const char *)manners->context.data);
    }
    if (manners->context_engine.len)
        printf(" -E 0x%s", uk_hex(manners->context_engine, text, sizeof text));
    put_word(run->options.hosts.texts[0]);
    put_word(
        fl_oid_text(details->read.len ? &details->read : &fl_plain_request.bindings[0].name, text));
    if (way->auth) {
        fputs("\n  usmkitUser ", stdout);
        cli_put_escaped(user, stdout);
    }
    putchar('\n');
}

void fl_print_steps(const fl_run *run, const fl_details *details)
{
    const fl_row *row = run->results.rows;
    bool has_failed = row->verdict != FL_UNFINISHED && row->verdict != FL_NO_CREDENTIALS;
    cli_put_escaped(run->options.hosts.texts[0], stdout);
    printf(": %s\n", fl_verdict_name((fl_verdict)row->verdict));
    for (fl_step step = 0; step < FL_STEP_COUNT && step <= row->step; step++) {
        if (step == FL_STEP_ENGINE)
            print_engine(row);
        if (step == row->step)
            print_step(has_failed ? "FAILED" : "-", step_names[step],
                       row->hint ? row->hint->text : "");
        else if (step != FL_STEP_ENGINE)
            print_passed(row, step, details);
    }
    if (row->verdict == FL_OK && row->hint)
        fl_print_wrapped(row->hint->text, printf("\n  ") - 1);
    if (row->notes)
        fl_print_wrapped(row->notes->text, printf("\n  ") - 1);
    if (row->failures)
        printf("\n%u attempt%s refused or unanswered.\n", row->failures,
               row->failures == 1 ? " was" : "s were");
    if (details->way.user)
        print_recipe(run, details);
}
