/* Ansible's inventory, in its INI form. */
#include "cells.h"
#include "forms.h"

#include <ctype.h>

typedef struct {
    fl_sheet *sheet;
    unsigned long line;
    bool holds_hosts;
} reader;

/* Not an IPv6 address in brackets. */
static bool is_section(const char *line)
{
    size_t len = strcspn(line, "]\n.,");
    if (*line != '[' || line[len] != ']' || memmem(line, len, "::", 2))
        return false;
    const char *colon = memchr(line, ':', len);
    const char *rest = line + len + 1;
    return (!colon || colon == memrchr(line, ':', len)) &&
           strchr("\n#;", rest[strspn(rest, " \t")]);
}

static bool lists_hosts(const char *section)
{
    size_t len = strcspn(section, "\n");
    return !memmem(section, len, ":vars]", 6) && !memmem(section, len, ":children]", 10);
}

static bool is_setting(const char *line)
{
    line += strcspn(line, " \t\n=");
    return line[strspn(line, " \t")] == '=';
}

/* A table may have a cell in brackets, so a section must come before any separator does. */
static bool is_inventory(const char *text)
{
    for (const char *line = text; *line; line = fl_next_line(line)) {
        line += strspn(line, " \t");
        if (*line == '#' || *line == ';')
            continue;
        if (is_section(line)) /* in other INI files, a section is one device */
            return !lists_hosts(line) || !is_setting(fl_next_line(line));
        size_t len = strcspn(line, "\n,;|\"");
        if (memmem(line, len, "ansible_", strlen("ansible_")))
            return memchr(line, '=', len);
        if (line[len] != '\n')
            break;
    }
    return false;
}

/* Takes a word off the line as a shell would, without its quotes. NULL at the end or a comment. */
static char *next_word(char **line)
{
    char *word = *line + strspn(*line, " \t");
    char *from = word;
    char *to = word;
    if (!*word || *word == '#' || *word == ';')
        return NULL;
    for (char quote = '\0'; *from && (quote || !isblank((unsigned char)*from)); from++) {
        if (quote ? *from == quote : *from == '"' || *from == '\'')
            quote = (char)(quote ? '\0' : *from);
        else
            *to++ = *from;
    }
    *line = from + (*from != '\0');
    *to = '\0';
    return word;
}

static void read_host(reader *r, char *line)
{
    char *name = next_word(&line);
    fl_target target;
    if (!name)
        return;
    if (!fl_parse_host(name, &target) && target.port && target.family == AF_UNSPEC) {
        fl_count(&r->sheet->other_ports, r->line); /* to Ansible, that is SSH's */
        name = target.name;
    }
    size_t entry = fl_sheet_named(r->sheet, name, "inventory_hostname", r->line);
    for (char *value; (value = next_word(&line));) {
        const char *key = strchr(value, '=') ? strsep(&value, "=") : "other words";
        fl_sheet_put_under(r->sheet, entry, key, value);
    }
}

static void read_line(reader *r, char *line)
{
    if (!*line || *line == '#' || *line == ';')
        return;
    if (is_section(line))
        r->holds_hosts = lists_hosts(line);
    else if (r->holds_hosts && !is_setting(line))
        read_host(r, line);
    else
        fl_sheet_pass_over(r->sheet, r->line, line);
}

bool fl_read_ansible(fl_sheet *sheet, char *text)
{
    if (!is_inventory(text))
        return false;
    reader r = {.sheet = sheet, .holds_hosts = true};
    for (r.line = 1; text; r.line++)
        read_line(&r, fl_trim(strsep(&text, "\n")));
    return true;
}
