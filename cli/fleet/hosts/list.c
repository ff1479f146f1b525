#include "list.h"

#include "base/lines.h"
#include "credentials/pitfalls.h"
#include "forms.h"
#include "hmac_core.h"
#include "take.h"
#include "usm/base/text.h"

#include <stdlib.h>

bool fl_hosts_add(fl_hosts *hosts, const char *text)
{
    if (hosts->count == FL_HOSTS_MAX)
        return false;
    if (hosts->count == hosts->room) {
        hosts->room = hosts->room ? 2 * hosts->room : 16;
        hosts->texts = cli_need(realloc(hosts->texts, hosts->room * sizeof *hosts->texts));
    }
    hosts->texts[hosts->count++] = cli_need(strndup(text, FL_HOST_MAX + 1));
    return true;
}

void fl_hosts_clear(fl_hosts *hosts)
{
    while (hosts->count)
        free(hosts->texts[--hosts->count]);
    free(hosts->texts);
    *hosts = (fl_hosts){0};
}

/* Takes one character off the text. What spreadsheets and drawn tables put there becomes ASCII. */
static const char *plain_character(const char **text, size_t *len)
{
    static const char *const changes[][2] = {
        {"\u00a0", " "}, {"\u202f", " "}, {"\u3000", " "}, {"\u200b", ""},  {"\u200e", ""},
        {UK_BOM, ""},    {"\u2502", "|"}, {"\u2503", "|"}, {"\u2551", "|"}, {"\u2022", "*"}};
    const char *at = *text;
    for (size_t i = 0; (unsigned char)*at > 0x7f && i < UK_COUNT(changes); i++) {
        if (fl_starts_with(at, changes[i][0])) {
            *text += strlen(changes[i][0]);
            *len = strlen(changes[i][1]);
            return changes[i][1];
        }
    }
    bool is_drawing = (fl_starts_with(at, "\xe2\x94") || fl_starts_with(at, "\xe2\x95")) && at[2];
    *text += is_drawing ? 3 : 1;
    *len = 1;
    return is_drawing ? "-" : at;
}

static void append_line(char *line, void *context)
{
    char **end = context;
    /* In a code page, a no-break space is one octet. */
    bool is_utf8 = cred_is_utf8(uk_span_of_text(line));
    bool is_fence = fl_starts_with(line, "```"); /* around what was pasted from a chat or wiki */
    for (const char *rest = line; *rest && !is_fence;) {
        size_t len;
        const char *character = plain_character(&rest, &len);
        *end = mempcpy(*end, !is_utf8 && *character == '\xa0' ? " " : character, len);
    }
    *(*end)++ = '\n';
}

static void fill(fl_sheet *sheet, uk_span octets)
{
    size_t size = octets.len + octets.len / 2 + 2; /* UTF-16 may grow by half */
    char *text = cli_zeroed(size);
    char *end = text;
    cli_lines lines = {.on_line = append_line, .context = &end, .is_unbounded = true};
    cli_lines_feed(&lines, octets);
    cli_lines_finish(&lines);

    const char *other_form = fl_name_binary_form(octets);
    if (other_form || lines.error) {
        fl_sheet_say(sheet, other_form ? 0 : lines.number, true, "%s",
                     other_form ? other_form : lines.error);
    } else if (!fl_read_json(sheet, text) && !fl_read_nmap(sheet, text)) {
        other_form = fl_name_text_form(text);
        if (other_form)
            fl_sheet_say(sheet, 0, true, "%s", other_form);
        else if (!fl_read_ansible(sheet, text) && !fl_read_records(sheet, text))
            fl_read_rows(sheet, text);
    }
    hc_wipe(text, (size_t)(end - text));
    free(text);
}

static void warn(fl_sheet *sheet, fl_tally tally, const char *text)
{
    if (tally.count > 1)
        fl_sheet_say(sheet, tally.line, false, "%s (%zu times)", text, tally.count);
    else if (tally.count)
        fl_sheet_say(sheet, tally.line, false, "%s", text);
}

bool fl_hosts_read_text(fl_hosts *hosts, const char *name, uk_span text, fl_complaint *complain)
{
    fl_sheet *sheet = cli_zeroed(sizeof *sheet);
    size_t count = hosts->count;
    sheet->hosts = hosts;
    sheet->path = name;
    sheet->complain = complain;
    hosts->source[0] = '\0';
    fill(sheet, text);
    if (sheet->count && sheet->column_count && !sheet->has_failed)
        (sheet->has_headings || hosts->column ? fl_take_by_column : fl_take_by_line)(sheet);
    warn(sheet, sheet->outside, "an address that is not listed as a device's is passed over");
    warn(sheet, sheet->ranges,
         "a network, a range or a mistyped address is not taken; list each device");
    warn(sheet, sheet->prefixes,
         "an address with a prefix length is taken as that one host, not as its network");
    warn(sheet, sheet->other_ports,
         "a port does not look like SNMP's, so 161 is asked; a column called \"SNMP port\" is "
         "obeyed");
    if (hosts->count == count)
        fl_sheet_say(sheet, 0, true, "there is no host in it");
    bool ok = !sheet->has_failed;
    fl_sheet_clear(sheet);
    free(sheet);
    return ok;
}
