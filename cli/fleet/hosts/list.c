#include "list.h"

#include "address.h"
#include "base/lines.h"
#include "base/memory.h"
#include "cells.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { TITLE_ROWS_MAX = 10, NO_COLUMN = FL_CELLS_MAX };

/* Headings in lower case without spaces and signs, the best first. */
/* clang-format off */
static const char *const host_headings[] = {
    "snmphost", "snmpaddress", "managementip", "managementipaddress", "managementaddress",
    "mgmtip", "ipaddress", "ip", "ipaddr", "ipv4address", "ipv4", "primaryip", "deviceip",
    "hostip", "ipv6address", "ipv6", "host", "hosts", "hostname", "hostnames", "fqdn",
    "dnsname", "target", "address", "addresses", "agent", "device", "devices", "devicename",
    "node", "name", NULL,
};
/* clang-format on */
static const char *const port_headings[] = {"snmpport", "port", NULL};

typedef struct {
    fl_hosts *hosts;
    fl_complaint *complain;
    const char *path;
    size_t first;           /* this file's first host */
    bool is_in_body;        /* no header can come any more */
    size_t host_columns[2]; /* the second stands in where the first is empty */
    size_t port_column;
    char *header; /* the heading of the first, which comes again where exports were joined */
    bool has_warned;
    unsigned long record_line;
    cli_lines lines;
    fl_record record;
} reader;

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

static void cut_back(fl_hosts *hosts, size_t count)
{
    while (hosts->count > count)
        free(hosts->texts[--hosts->count]);
}

void fl_hosts_clear(fl_hosts *hosts)
{
    cut_back(hosts, 0);
    free(hosts->texts);
    *hosts = (fl_hosts){0};
}

static bool is_heading(const char *cell, const char *heading)
{
    for (; *cell; cell++)
        if (!strchr(" _-#", *cell) && tolower((unsigned char)*cell) != *heading++)
            return false;
    return !*heading;
}

static size_t find_column(const fl_record *record, const char *const *headings, size_t other_than)
{
    for (; *headings; headings++)
        for (size_t i = 0; i < record->count; i++)
            if (i != other_than && is_heading(record->cells[i], *headings))
                return i;
    return NO_COLUMN;
}

/* In a list, a remark may follow the host. */
static void first_word(const char *cell, char word[FL_HOST_MAX + 2])
{
    size_t len = strcspn(cell, " \t#");
    snprintf(word, FL_HOST_MAX + 2, "%.*s", (int)len, cell);
}

/* The first column that has an IP address, and how many have. */
static size_t find_addresses(const fl_record *record, size_t *count)
{
    size_t first = NO_COLUMN;
    *count = 0;
    for (size_t i = 0; i < record->count && record->cells[i][0] != '#'; i++) {
        char word[FL_HOST_MAX + 2];
        fl_target target;
        first_word(record->cells[i], word);
        if (!fl_parse_host(word, &target) && target.is_numeric && (*count)++ == 0)
            first = i;
        if (strchr(record->cells[i], '#'))
            break;
    }
    return first;
}

/* What stands above a header is a title. A lone word below other lines is a host, though. */
static bool take_header(reader *r)
{
    fl_record *record = &r->record;
    size_t column = find_column(record, host_headings, NO_COLUMN);
    bool has_title = r->hosts->count > r->first;
    if (column == NO_COLUMN || (has_title && record->count == 1))
        return false;
    if (has_title)
        r->complain(r->path, r->record_line, false, "the lines above this header are skipped");
    cut_back(r->hosts, r->first);
    r->host_columns[0] = column;
    r->host_columns[1] = find_column(record, host_headings, column);
    r->port_column = find_column(record, port_headings, NO_COLUMN);
    r->header = cli_need(strdup(record->cells[column]));
    r->is_in_body = true;
    record->is_separator_fixed = record->separator != '\0';
    return true;
}

static void add(reader *r, const char *host, const char *port)
{
    char joined[FL_HOST_MAX + 2];
    fl_target target;
    if (!*host) {
        snprintf(joined, sizeof joined, "(line %lu)", r->record_line);
        host = joined;
    } else if (*port && !fl_parse_host(host, &target) && !target.port) {
        bool is_bare = strchr(target.name, ':') && !strchr(host, '[');
        int prefix = is_bare ? (int)(strlen(host) - strlen(target.name)) : 0;
        snprintf(joined, sizeof joined, is_bare ? "%.*s[%s]:%s" : "%.*s%s:%s", prefix, host,
                 host + prefix, port);
        host = joined;
    }
    if (!fl_hosts_add(r->hosts, host))
        r->lines.error = "there are more than 1,000,000 hosts";
}

static void take_table_row(reader *r)
{
    const fl_record *record = &r->record;
    const char *cell = fl_cell(record, r->host_columns[0]);
    char host[FL_HOST_MAX + 2];
    if (strcmp(cell, r->header) == 0)
        return;
    cell = *cell ? cell : fl_cell(record, r->host_columns[1]);
    /* Words that are no remark, as in "not assigned", must not become a host called "not". */
    first_word(cell, host);
    const char *rest = cell + strlen(host);
    bool is_whole = *host && rest[strspn(rest, " \t")] != '#';
    add(r, is_whole ? cell : host, fl_cell(record, r->port_column));
}

static void take_list_row(reader *r, size_t column, size_t addresses)
{
    char host[FL_HOST_MAX + 2];
    if (addresses > 1 && !r->has_warned)
        r->complain(
            r->path, r->record_line, false,
            "only the first address of a line is taken; put each host on a line of its own");
    r->has_warned |= addresses > 1;
    first_word(fl_cell(&r->record, column), host);
    add(r, host, "");
}

static bool is_empty(const fl_record *record)
{
    for (size_t i = 0; i < record->count; i++)
        if (record->cells[i][0])
            return record->cells[i][0] == '#' && i == 0;
    return true;
}

static void take_record(reader *r)
{
    size_t addresses = 0;
    size_t column = find_addresses(&r->record, &addresses);
    if (is_empty(&r->record))
        return;
    r->is_in_body |= addresses > 0 || r->hosts->count - r->first > TITLE_ROWS_MAX;
    if (!r->is_in_body && take_header(r))
        return;
    if (r->header)
        take_table_row(r);
    else
        take_list_row(r, addresses ? column : 0, addresses);
}

static void on_line(char *line, void *context)
{
    reader *r = context;
    if (!r->record.in_quotes) {
        line += strspn(line, r->header && r->record.separator == '\t' ? " " : " \t");
        /* Excel's "sep=;" line says nothing that the header does not. */
        if (*line == '#' || strncmp(line, "sep=", 4) == 0)
            return;
        r->record_line = r->lines.number;
    }
    if (!fl_record_add(&r->record, line))
        r->lines.error = "the row is longer than 1 MiB; is a quote left open?";
    else if (!r->record.in_quotes)
        take_record(r);
}

static reader *start(fl_hosts *hosts, const char *path, fl_complaint *complain)
{
    reader *r = cli_zeroed(sizeof *r);
    r->hosts = hosts;
    r->complain = complain;
    r->path = path;
    r->first = hosts->count;
    r->lines = (cli_lines){.on_line = on_line, .context = r};
    return r;
}

static bool finish(reader *r, int failure)
{
    cli_lines_finish(&r->lines);
    bool ok = false;
    if (failure)
        r->complain(r->path, 0, true, strerror(failure));
    else if (r->lines.error)
        r->complain(r->path, r->lines.number, true, r->lines.error);
    else if (r->record.in_quotes)
        r->complain(r->path, r->record_line, true, "a quote is left open");
    else if (r->hosts->count == r->first)
        r->complain(r->path, 0, true, "there is no host in it");
    else
        ok = true;
    free(r->header);
    free(r);
    return ok;
}

bool fl_hosts_read_file(fl_hosts *hosts, const char *path, fl_complaint *complain)
{
    bool is_stdin = strcmp(path, "-") == 0;
    reader *r = start(hosts, is_stdin ? "standard input" : path, complain);
    int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return finish(r, errno);
    uint8_t piece[4096];
    ssize_t count = 0;
    while (!r->lines.error && (count = read(fd, piece, sizeof piece)) > 0)
        cli_lines_feed(&r->lines, (uk_span){piece, (size_t)count});
    int failure = count < 0 ? errno : 0;
    if (!is_stdin)
        close(fd);
    return finish(r, failure);
}

bool fl_hosts_read_text(fl_hosts *hosts, uk_span text, fl_complaint *complain)
{
    reader *r = start(hosts, "text", complain);
    cli_lines_feed(&r->lines, text);
    return finish(r, 0);
}
