#include "output.h"

#include "fleet/talk/engine_id.h"
#include "usm/base/text.h"

#include <jansson.h>

/* A list need not be in UTF-8. */
static json_t *host_of(const char *text)
{
    char escaped[UK_ESCAPED_SIZE(FL_HOST_MAX + 1)];
    json_t *host = json_string(text);
    return host ? host : json_string(uk_escape(uk_span_of_text(text), escaped, sizeof escaped));
}

static json_t *hint_of(const fl_row *row)
{
    char hint[4 * FL_HINT_SIZE];
    char *end = stpcpy(hint, row->hint ? row->hint->text : "");
    for (const char *line = row->notes ? row->notes->text : ""; *line;) {
        size_t len = strcspn(line, "\n");
        end += sprintf(end, "%s%.*s", end == hint ? "" : ". ", (int)len, line);
        line += len + (line[len] == '\n');
    }
    return json_string(hint);
}

static json_t *findings_of(const fl_row *row)
{
    json_t *list = cli_need(json_array());
    for (fl_finding finding = 0; finding < FL_FINDING_COUNT; finding++)
        if (row->findings >> finding & 1)
            json_array_append_new(list, cli_need(json_string(fl_finding_name(finding))));
    return list;
}

static json_t *number_if(bool is_known, uint32_t number)
{
    return is_known ? json_integer(number) : json_null();
}

static void print_row(const char *host, const fl_row *row)
{
    char engine[UK_HEX_SIZE(UK_ENGINE_MAX)];
    char user[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    char address[UK_ADDRESS_TEXT_SIZE];
    fl_engine_parts parts;
    bool is_decoded = fl_decode_engine_id(fl_row_engine(row), &parts);
    json_t *object = cli_need(
        json_pack("{so ss ss? so so ss? ss? ss? si so so sb so ss? so ss?}", "host", host_of(host),
                  "verdict", fl_verdict_name((fl_verdict)row->verdict), "engine_id",
                  row->engine ? uk_hex(fl_row_engine(row), engine, sizeof engine) : NULL, "boots",
                  number_if(row->engine, row->time.boots), "engine_time",
                  number_if(row->engine, row->time.time), "user",
                  row->user.len ? uk_escape(row->user, user, sizeof user) : NULL, "auth",
                  row->auth ? row->auth->id.name : NULL, "priv",
                  row->priv ? row->priv->id.name : NULL, "failures", (int)row->failures, "hint",
                  hint_of(row), "findings", findings_of(row), "as_given", (int)row->is_as_given,
                  "credential", number_if(row->credential, row->credential), "address",
                  row->address.kind ? uk_address_text(&row->address, address) : NULL, "enterprise",
                  number_if(is_decoded, parts.enterprise), "engine_format",
                  is_decoded ? parts.format : NULL));
    json_dumpf(object, stdout, JSON_COMPACT | JSON_ENSURE_ASCII);
    putchar('\n');
    json_decref(object);
}

void fl_print_json(const fl_run *run)
{
    for (size_t i = 0; i < run->results.count; i++)
        for (const fl_row *row = fl_row_of(&run->results, i); row; row = row->next)
            if (fl_is_shown(run, row))
                print_row(run->options.hosts.texts[i], row);
}
