#include "steps.h"

#include "command.h"
#include "fleet/run/output.h"
#include "fleet/talk/engine_id.h"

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
        fl_print_recipe(run, details);
}
