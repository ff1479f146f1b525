#include "take.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { SSH_PORT = 22, NO_NUMBER = -1 };

/* SSH, Telnet and NETCONF. */
static bool is_login_port(long port)
{
    return port == SSH_PORT || port == 23 || port == 830;
}

/* Those, the web, IPMI and Zabbix's agent. */
static bool is_other_port(long port)
{
    return is_login_port(port) || port == 80 || port == 443 || port == 623 || port == 10050;
}

/* As in 161, 161.0 from a spreadsheet, 161/udp and udp/161. */
static long port_in(const char *text)
{
    bool has_prefix = strncasecmp(text, "udp/", 4) == 0 || strncasecmp(text, "tcp/", 4) == 0;
    const char *digits = text + (has_prefix ? 4 : 0);
    const char *end = digits + strspn(digits, "0123456789");
    bool is_number = end > digits && (!*end || strcmp(end, ".0") == 0 ||
                                      strcasecmp(end, "/udp") == 0 || strcasecmp(end, "/tcp") == 0);
    return is_number ? strtol(digits, NULL, 10) : NO_NUMBER;
}

/* The entry's cell in a column that says `wanted`, SNMP's own first. Or NULL. */
static const fl_cell *cell_for(const fl_sheet *sheet, const fl_entry *entry, unsigned wanted)
{
    const fl_cell *found = NULL;
    for (const fl_cell *cell = entry->first; cell; cell = cell->next) {
        unsigned says = sheet->columns[cell->column].says;
        if (!(says & wanted) || (says & FL_SAYS_OTHER) || cell->kind >= FL_MENTION)
            continue;
        if ((says & FL_SAYS_SNMP) && wanted == FL_SAYS_PORT)
            return cell;
        if (!found && !(says & (FL_SAYS_MORE | FL_SAYS_LOGIN | FL_SAYS_KIND)))
            found = cell;
    }
    return found;
}

void fl_survey_ports(fl_sheet *sheet)
{
    for (size_t i = 0; i < sheet->count; i++) {
        const fl_cell *cell = cell_for(sheet, &sheet->entries[i], FL_SAYS_PORT);
        if (cell && (is_login_port(port_in(cell->text)) || port_in(cell->text) == 2222))
            sheet->columns[cell->column].has_login_port = true;
    }
}

/* A column that is just called "port" may be a switch's, or the one to log in at. */
static bool is_snmp_port(const fl_column *column, const fl_cell *cell)
{
    long port = port_in(cell->text);
    if (port == NO_NUMBER || (column->says & FL_SAYS_SNMP))
        return port != NO_NUMBER;
    return port >= FL_SNMP_PORT && !is_other_port(port) &&
           (!column->has_login_port || strstr(cell->text, "161"));
}

static void add(fl_sheet *sheet, const fl_entry *entry, const char *text)
{
    if (!fl_hosts_add(sheet->hosts, text))
        fl_sheet_say(sheet, entry->line, true, "there are more than 1,000,000 hosts");
}

void fl_take_no_host(fl_sheet *sheet, const fl_entry *entry, fl_kind found)
{
    char text[sizeof "(entry 18446744073709551615)"];
    if (found == FL_RANGE)
        fl_count(&sheet->ranges, entry->line);
    snprintf(text, sizeof text, entry->line ? "(line %lu)" : "(entry %lu)",
             entry->line ? entry->line : (unsigned long)(entry - sheet->entries) + 1);
    add(sheet, entry, text);
}

static const char *transport_of(const fl_cell *named, const fl_cell *port, const fl_target *target)
{
    const char *name = named ? named->text : "";
    bool is_tcp = strcasecmp(name, "tcp") == 0 || strcasecmp(name, "tcp6") == 0 ||
                  (port && strcasestr(port->text, "tcp"));
    bool is_v6 = target->is_numeric
                     ? strchr(target->name, ':') != NULL
                     : strcasecmp(name, "udp6") == 0 || strcasecmp(name, "tcp6") == 0;
    if (is_tcp)
        return is_v6 ? "tcp6:" : "tcp:";
    return is_v6 && !target->is_numeric ? "udp6:" : "";
}

void fl_take_host(fl_sheet *sheet, const fl_entry *entry, const char *host)
{
    fl_target target;
    fl_parse_host(host, &target);
    const fl_cell *cell = target.port ? NULL : cell_for(sheet, entry, FL_SAYS_PORT);
    bool has_transport = target.family != AF_UNSPEC;
    bool is_foreign = cell ? !is_snmp_port(&sheet->columns[cell->column], cell)
                           : !has_transport && (sheet->has_headings ? is_other_port(target.port)
                                                                    : target.port == SSH_PORT);
    long port = is_foreign ? 0 : cell ? port_in(cell->text) : target.port;
    if (is_foreign)
        fl_count(&sheet->other_ports, entry->line);
    if (cell && !is_foreign && (port < 1 || port > UINT16_MAX)) {
        fl_take_no_host(sheet, entry, FL_TEXT);
        return;
    }
    const char *prefix =
        has_transport ? host
        : is_foreign  ? ""
                      : transport_of(cell_for(sheet, entry, FL_SAYS_TRANSPORT), cell, &target);
    int prefix_len = (int)strcspn(prefix, ":") + 1;
    bool needs_brackets = strchr(target.name, ':') && (port || *prefix);
    char text[FL_HOST_MAX + 1];
    int len = snprintf(text, sizeof text, needs_brackets ? "%.*s[%s]" : "%.*s%s", prefix_len,
                       prefix, target.name);
    if (port)
        snprintf(text + len, sizeof text - (size_t)len, ":%ld", port);
    /* The name "udp" with a port reads as a transport without a name. */
    if (fl_parse_host(text, &target))
        fl_take_no_host(sheet, entry, FL_TEXT);
    else
        add(sheet, entry, text);
}
