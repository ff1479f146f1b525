#include "output.h"

#include "command.h"
#include "settings.h"
#include "usm/base/text.h"

const char *chk_state_name(chk_state state)
{
    static const char *const names[] = {
        [CHK_IN_FORCE] = "in-force",
        [CHK_OUTGOING] = "outgoing-only",
        [CHK_INACTIVE] = "inactive",
        [CHK_LOCKED_OUT] = "locked-out",
        [CHK_HIDDEN] = "hidden",
        [CHK_IGNORED] = "ignored",
        [CHK_PARTLY_HIDDEN] = "partly-hidden",
        [CHK_REPEATED] = "repeated",
    };
    return names[state];
}

const char *chk_severity_name(chk_severity severity)
{
    return severity == CHK_ERROR ? "error" : "warning";
}

const char *chk_engine_name(const chk_report *report, uk_span engine, char out[CHK_ENGINE_SIZE])
{
    return engine.len == 0                     ? "any"
           : chk_is_own_engine(report, engine) ? "own"
                                               : uk_hex(engine, out, CHK_ENGINE_SIZE);
}

void chk_each_setting(const chk_report *report, const chk_peer *peer, chk_setting_visitor *visit,
                      void *context)
{
    for (size_t t = 0; t < UK_POLICY_TOKEN_COUNT; t++) {
        bool has_line = false;
        for (size_t i = 0; i < report->settings.count; i++) {
            const chk_setting *setting = report->settings.items[i];
            if (setting->token == &uk_policy_tokens[t] && !setting->is_hidden &&
                setting->place.file->peer == peer) {
                visit(setting->token, setting, context);
                has_line = true;
            }
        }
        if (!has_line && !peer)
            visit(&uk_policy_tokens[t], NULL, context);
    }
}

static void put_place(chk_place place, FILE *out)
{
    cli_put_escaped(place.file->path, out);
    fprintf(out, ":%lu", place.line);
}

static void put_labelled(const char *label, const char *text, FILE *out)
{
    fputs(label, out);
    cli_put_escaped(text, out);
}

static void print_service(const chk_service *service, FILE *out)
{
    const char *start = service->at_start.name;
    put_labelled("Unit: ", service->unit.name[0] ? service->unit.name : "none", out);
    if (!service->at_work.name[0]) {
        fputs("\nRuns as: not known, so files are judged by your own rights; see --user\n\n", out);
        return;
    }
    put_labelled("\nRuns as: ", service->at_work.name, out);
    if (service->at_start.uid != service->at_work.uid)
        put_labelled(", after a start as ", start[0] ? start : "root", out);
    fputs("\n\n", out);
}

static void print_files(const chk_report *report, FILE *out)
{
    fputs("Files:\n", out);
    for (size_t i = 0; i < report->files.count; i++) {
        const chk_file *file = report->files.items[i];
        if (!file->was_read)
            continue;
        fputs("  ", out);
        cli_put_escaped(file->path, out);
        if (file->stands_for) {
            fputs(", in place of ", out);
            cli_put_escaped(file->stands_for, out);
        }
        fputs(file->is_saved ? " (persistent)\n" : "\n", out);
    }
}

static void print_engine(const chk_report *report, FILE *out)
{
    char hex[CHK_ENGINE_SIZE];
    if (!report->engine_place.file) {
        fputs("\nOwn engine ID: none yet; the next start makes one\n", out);
        return;
    }
    fprintf(out, "\nOwn engine ID: %s, from ",
            uk_hex((uk_span){report->engine, report->engine_len}, hex, sizeof hex));
    put_place(report->engine_place, out);
    fputc('\n', out);
}

static void print_users(const chk_report *report, FILE *out)
{
    static const char heads[] = "NAME";
    char name[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    char hex[CHK_ENGINE_SIZE];
    int name_width = (int)strlen(heads);
    int engine_width = (int)strlen("ENGINE");
    for (size_t i = 0; i < report->users.count; i++) {
        uk_user_view view = chk_view(report->users.items[i]);
        int len = (int)strlen(uk_escape(view.name, name, sizeof name));
        name_width = SNMP_MAX(name_width, len);
        len = (int)strlen(chk_engine_name(report, view.engine, hex));
        engine_width = SNMP_MAX(engine_width, len);
    }

#define ROW "  %-*s  %-*s  %-7s  %-9s  %-13s  "
    fputs(report->users.count ? "\nUsers:\n" : "\nUsers: none\n", out);
    if (report->users.count)
        fprintf(out, ROW "FROM\n", name_width, heads, engine_width, "ENGINE", "AUTH", "PRIV",
                "STATE");
    for (size_t i = 0; i < report->users.count; i++) {
        const chk_user *user = report->users.items[i];
        uk_user_view view = chk_view(user);
        if (user->state == CHK_REPEATED)
            continue;
        fprintf(out, ROW, name_width, uk_escape(view.name, name, sizeof name), engine_width,
                chk_engine_name(report, view.engine, hex), view.auth ? view.auth->id.name : "-",
                view.priv ? view.priv->id.name : "-", chk_state_name(user->state));
        put_place(user->place, out);
        fprintf(out, " (%s)\n", user->token);
    }
}

static void print_setting(const uk_policy_token *token, const chk_setting *setting, void *out)
{
    fprintf(out, "  %-18s  ", token->token);
    if (!setting) {
        fprintf(out, "%s (default)\n", chk_default_setting(token));
        return;
    }
    cli_put_escaped(setting->is_bad ? "as the error below says" : setting->text, out);
    fputs(" (", out);
    put_place(setting->place, out);
    fputs(")\n", out);
}

static void print_host_setting(const uk_policy_token *token, const chk_setting *setting, void *out)
{
    put_labelled("  For ", setting->place.file->peer->name, out);
    fputc(':', out);
    print_setting(token, setting, out);
}

void chk_print_text(const chk_report *report, FILE *out)
{
    print_service(&report->service, out);
    print_files(report, out);
    if (report->program != CHK_CLIENT)
        print_engine(report, out);
    print_users(report, out);
    fputs("\nPolicy:\n", out);
    chk_each_setting(report, NULL, print_setting, out);
    for (size_t i = 0; i < report->peers.count; i++)
        chk_each_setting(report, report->peers.items[i], print_host_setting, out);
    fputc('\n', out);
    for (size_t i = 0; i < report->findings.count; i++) {
        const chk_finding *finding = report->findings.items[i];
        put_place(finding->place, out);
        fprintf(out, ": %s: ", chk_severity_name(finding->severity));
        cli_put_escaped(finding->text, out);
        fputc('\n', out);
    }
    size_t warnings = report->findings.count - report->errors;
    fprintf(out, "%zu error%s and %zu warning%s in the lines about SNMPv3\n", report->errors,
            report->errors == 1 ? "" : "s", warnings, warnings == 1 ? "" : "s");
}
