#include "output.h"

#include "settings.h"
#include "usm/base/text.h"

#include <jansson.h>

/* A path, and so a sentence that has one, need not be UTF-8. */
static json_t *text_of(const char *text)
{
    if (!text)
        return json_null();
    json_t *string = json_string(text);
    if (string)
        return string;
    size_t size = UK_ESCAPED_SIZE(strlen(text));
    char *escaped = uk_escape(uk_span_of_text(text), cli_zeroed(size), size);
    string = json_string(escaped);
    free(escaped);
    return cli_need(string);
}

static json_t *name_of(const char *name)
{
    return text_of(*name ? name : NULL);
}

static void add(json_t *array, json_t *object, const chk_place *place)
{
    int failed = 0;
    if (place) {
        failed |=
            json_object_set_new(object, "file", text_of(place->file ? place->file->path : NULL));
        failed |= json_object_set_new(
            object, "line", place->file ? json_integer((json_int_t)place->line) : json_null());
    }
    failed |= json_array_append_new(array, object);
    cli_need(failed ? NULL : array);
}

static json_t *files_of(const chk_report *report)
{
    json_t *array = json_array();
    for (size_t i = 0; i < report->files.count; i++) {
        const chk_file *file = report->files.items[i];
        if (file->was_read)
            add(array,
                json_pack("{so sb so so}", "file", text_of(file->path), "persistent",
                          file->is_saved, "in_place_of", text_of(file->stands_for), "host",
                          text_of(file->peer ? file->peer->name : NULL)),
                NULL);
    }
    return array;
}

static json_t *users_of(const chk_report *report)
{
    json_t *array = json_array();
    for (size_t i = 0; i < report->users.count; i++) {
        const chk_user *user = report->users.items[i];
        uk_user_view view = chk_view(user);
        char name[UK_ESCAPED_SIZE(UK_NAME_MAX)];
        char hex[CHK_ENGINE_SIZE];
        if (user->state != CHK_REPEATED)
            add(array,
                json_pack("{ss ss ss? ss? ss ss}", "user", uk_escape(view.name, name, sizeof name),
                          "engine", chk_engine_name(report, view.engine, hex), "auth",
                          view.auth ? view.auth->id.name : NULL, "priv",
                          view.priv ? view.priv->id.name : NULL, "state",
                          chk_state_name(user->state), "token", user->token),
                &user->place);
    }
    return array;
}

static void add_setting(const uk_policy_token *token, const chk_setting *setting, void *array)
{
    const char *value = !setting          ? chk_default_setting(token)
                        : setting->is_bad ? NULL
                                          : setting->text;
    add(array, json_pack("{ss so}", "token", token->token, "value", text_of(value)),
        setting ? &setting->place : &(chk_place){0});
}

static json_t *findings_of(const chk_report *report)
{
    json_t *array = json_array();
    for (size_t i = 0; i < report->findings.count; i++) {
        const chk_finding *finding = report->findings.items[i];
        add(array,
            json_pack("{ss so}", "severity", chk_severity_name(finding->severity), "message",
                      text_of(finding->text)),
            &finding->place);
    }
    return array;
}

void chk_print_json(const chk_report *report, FILE *out)
{
    char hex[CHK_ENGINE_SIZE];
    uk_hex((uk_span){report->engine, report->engine_len}, hex, sizeof hex);
    const chk_service *service = &report->service;
    json_t *policy = json_array();
    json_t *host_policy = json_array();
    chk_each_setting(report, NULL, add_setting, policy);
    for (size_t i = 0; i < report->peers.count; i++)
        chk_each_setting(report, report->peers.items[i], add_setting, host_policy);
    json_t *whole = cli_need(json_pack(
        "{ss so so so ss? so so so so so sI sI}", "program",
        report->program == CHK_CLIENT ? "snmp" : report->type, "unit", name_of(service->unit.name),
        "starts_as", name_of(service->at_start.name), "runs_as", name_of(service->at_work.name),
        "engine_id", report->engine_place.file ? hex : NULL, "files", files_of(report), "users",
        users_of(report), "policy", policy, "host_policy", host_policy, "findings",
        findings_of(report), "errors", (json_int_t)report->errors, "warnings",
        (json_int_t)(report->findings.count - report->errors)));
    json_dumpf(whole, out, JSON_COMPACT | JSON_ENSURE_ASCII);
    fputc('\n', out);
    json_decref(whole);
}
