/* What nmap prints, and writes with -oN, -oG and -oX. A host that it found down is left out. */
#include "forms.h"

static const char report[] = "Nmap scan report for ";

static bool has_line(const char *text, const char *start)
{
    while (*text && !fl_starts_with(text, start))
        text = fl_next_line(text);
    return *text;
}

static bool is_nmap(const char *text)
{
    bool is_xml = *text == '<' && strstr(text, "<nmaprun");
    bool is_grepable =
        has_line(text, "Host: ") && (strstr(text, ")\tStatus: ") || strstr(text, ")\tPorts: "));
    return is_xml || is_grepable || has_line(text, report) || has_line(text, "Nmap done: ") ||
           has_line(text, "# Nmap done at ");
}

static void take(fl_sheet *sheet, const char *text, bool is_down, unsigned long line,
                 fl_tally *down)
{
    char host[FL_HOST_MAX + 1];
    if (!fl_next_address(&text, host))
        return;
    if (is_down)
        fl_count(down, line);
    else
        fl_sheet_named(sheet, host, "address", line);
}

/* Within a host, the status comes before the addresses. */
static void read_tags(fl_sheet *sheet, char *rest, unsigned long line, bool *is_down,
                      fl_tally *down)
{
    while (rest) {
        const char *tag = strsep(&rest, "<");
        if (fl_starts_with(tag, "status "))
            *is_down = strstr(tag, " state=\"down\"");
        else if (fl_starts_with(tag, "address ") && !strstr(tag, "addrtype=\"mac\""))
            take(sheet, tag, *is_down, line, down);
    }
}

bool fl_read_nmap(fl_sheet *sheet, char *text)
{
    if (!is_nmap(text))
        return false;
    fl_tally down = {0};
    bool is_xml = *text == '<';
    bool is_down = false;
    for (unsigned long number = 1; text; number++) {
        char *line = strsep(&text, "\n");
        const char *after_name = strchr(line, '(');
        if (is_xml)
            read_tags(sheet, line, number, &is_down, &down);
        else if (fl_starts_with(line, "Host: "))
            take(sheet, line, strstr(line, "Status: Down"), number, &down);
        else if (fl_starts_with(line, report))
            take(sheet, after_name ? after_name : line, strstr(line, "[host down"), number, &down);
        else if (fl_starts_with(line, "Other addresses for "))
            fl_sheet_pass_over(sheet, number, line);
    }
    if (down.count)
        fl_sheet_say(sheet, down.line, false, "hosts that nmap found down are passed over (%zu)",
                     down.count);
    return true;
}
