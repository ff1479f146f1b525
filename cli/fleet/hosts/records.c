/*
 * Lists that spread each device over lines of a key and a value: MySQL's \G, psql -x, PowerShell's
 * Format-List, Nagios's objects, ssh_config, and INI files with a section for each device.
 */
#include "cells.h"
#include "forms.h"
#include "hmac_core.h"

#include <ctype.h>
#include <stdio.h>

typedef struct {
    char key[FL_HEADING_MAX + 1];
    char value[FL_HOST_MAX + 1];
    bool has_sign; /* = or :, which part no table's header */
} field;

/* False for a line that parts two records, such as an empty one, a rule or a brace. */
static bool read_field(const char *line, field *f)
{
    line += strspn(line, " \t");
    size_t len = strcspn(line, "\n=:|");
    bool is_parted = line[len] == '=' || (line[len] != '\n' && strchr(" \n", line[len + 1]));
    len = is_parted ? len : strcspn(line, " \t\n");
    const char *value = line + len + is_parted;
    value += strspn(value, " \t\"");
    f->has_sign = is_parted && line[len] != '|';
    snprintf(f->key, sizeof f->key, "%.*s", (int)len, line);
    snprintf(f->value, sizeof f->value, "%.*s", (int)strcspn(value, "\n"), value);
    char *end = f->value + strcspn(f->value, "\";"); /* a closing quote, or a remark */
    if (fl_kind_of(end) < FL_MENTION)
        *end = '\0';
    fl_trim(f->key);
    fl_trim(f->value);
    return isalnum((unsigned char)*line) || *line == '_' || *line == '#';
}

static bool names_host(const field *f)
{
    fl_kind kind = fl_kind_of(f->value);
    return (kind == FL_IP || kind == FL_DOTTED || (kind == FL_LABEL && f->has_sign)) &&
           fl_says_only(fl_heading_says(f->key), FL_SAYS_ADDRESS | FL_SAYS_HOST) &&
           !strpbrk(f->key, ",;\t#");
}

/* In a plain list, one device may happen to be called "host". */
static bool has_records(const char *text)
{
    enum { SAMPLE_LINES = 500 };
    int lead = 0;
    field f;
    for (int i = 0; *text && i < SAMPLE_LINES; i++, text = fl_next_line(text))
        if (read_field(text, &f))
            lead +=
                names_host(&f) ? 1 : -(fl_kind_of(f.key) > FL_WORD && fl_kind_of(f.value) == FL_IP);
    hc_wipe(&f, sizeof f);
    return lead > 0;
}

/* Where the record ends: at a line that parts records, or where its first key comes again. */
static const char *find_end(const char *line, bool *is_device)
{
    field first;
    field f;
    const char *start = line;
    read_field(start, &first);
    for (; *line && read_field(line, &f); line = fl_next_line(line)) {
        if (line != start && strcmp(f.key, first.key) == 0)
            break;
        *is_device |= fl_says_only(fl_heading_says(f.key), FL_SAYS_DEVICE) && *f.key != '#';
    }
    hc_wipe(&first, sizeof first);
    hc_wipe(&f, sizeof f);
    return line == start ? fl_next_line(line) : line;
}

bool fl_read_records(fl_sheet *sheet, const char *text)
{
    if (!has_records(text))
        return false;
    field f;
    for (unsigned long number = 1; *text;) {
        bool is_device = false;
        const char *end = find_end(text, &is_device);
        size_t entry = is_device ? fl_sheet_add(sheet, number) : 0;
        for (; text < end; text = fl_next_line(text), number++) {
            read_field(text, &f);
            if (*f.key == '#' || *f.key == ';')
                continue;
            fl_sheet_pass_over(sheet, number, f.key);
            if (is_device)
                fl_sheet_put_under(sheet, entry, f.key, f.value);
            else
                fl_sheet_pass_over(sheet, number, f.value);
        }
    }
    hc_wipe(&f, sizeof f);
    return true;
}
