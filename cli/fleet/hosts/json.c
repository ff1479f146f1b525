/*
 * JSON documents and JSON lines. The entries are the members of arrays, or of objects that map
 * names to devices, at any depth. A column is the path to a value within an entry.
 */
#include "forms.h"

#include "credentials/pitfalls.h"

#include <ctype.h>
#include <jansson.h>
#include <stdio.h>

enum { PATH_SIZE = FL_HEADING_MAX + 1, DEPTH_MAX = 32 };

typedef struct {
    fl_sheet *sheet;
    unsigned long line; /* of a value that has a line to itself, or 0 */
} reader;

/* NOLINTBEGIN(misc-no-recursion): fl_read_json() has checked the depth */

static bool is_container(const json_t *value)
{
    return json_is_object(value) || json_is_array(value);
}

static bool is_address(const char *text)
{
    return text && fl_kind_of(text) == FL_IP;
}

static bool is_about_others(const char *key)
{
    return (fl_heading_says(key) & (FL_SAYS_OTHER | FL_SAYS_DNS)) || strcmp(key, "vars") == 0;
}

static bool holds_address(json_t *value, bool enters_arrays)
{
    const char *key;
    size_t i;
    json_t *member;
    json_object_foreach(value, key,
                        member) if (is_address(key) || (holds_address(member, enters_arrays) &&
                                                        !is_about_others(key))) return true;
    json_array_foreach(value, i,
                       member) if (enters_arrays && holds_address(member, true)) return true;
    return is_address(json_string_value(value));
}

/* Whether it has a text under a key that says one of `wanted`. */
static bool has_field(json_t *object, unsigned wanted)
{
    const char *key;
    json_t *member;
    json_object_foreach(object, key,
                        member) if (json_is_string(member) &&
                                    fl_says_only(fl_heading_says(key), wanted)) return true;
    return false;
}

static void pass_over(const reader *r, json_t *value)
{
    const char *key;
    size_t i;
    json_t *member;
    json_object_foreach(value, key, member)
    {
        fl_sheet_pass_over(r->sheet, r->line, key);
        pass_over(r, member);
    }
    json_array_foreach(value, i, member) pass_over(r, member);
    if (json_is_string(value))
        fl_sheet_pass_over(r->sheet, r->line, json_string_value(value));
}

static void put(const reader *r, size_t entry, const char *path, json_t *value)
{
    char text[PATH_SIZE];
    const char *key;
    size_t i;
    json_t *member;
    json_object_foreach(value, key, member)
    {
        snprintf(text, sizeof text, "%s%s%s", path, *path ? "." : "", key);
        fl_sheet_pass_over(r->sheet, r->line, key);
        put(r, entry, text, member);
    }
    json_array_foreach(value, i, member) put(r, entry, path, member);
    if (json_is_number(value))
        snprintf(text, sizeof text, "%.10g", json_number_value(value));
    if (json_is_number(value) || json_is_string(value))
        fl_sheet_put_under(r->sheet, entry, *path ? path : "host",
                           json_is_string(value) ? json_string_value(value) : text);
}

static bool has_text(json_t *object, const char *key, const char *text)
{
    const char *found = json_string_value(json_object_get(object, key));
    return found && strcmp(found, text) == 0;
}

/* Zabbix gives a host an interface for each way to reach it, and SNMP's is of type 2. */
static bool is_snmp_interface(json_t *value)
{
    return has_text(value, "type", "2") || has_text(value, "type", "SNMP") ||
           json_number_value(json_object_get(value, "type")) == 2;
}

static void read_entry(const reader *r, json_t *value);

static void read_array(const reader *r, json_t *array, const char *key)
{
    size_t i;
    json_t *member;
    bool has_snmp = false;
    json_array_foreach(array, i, member) has_snmp |=
        strcmp(key, "interfaces") == 0 && is_snmp_interface(member);
    json_array_foreach(array, i, member)
    {
        if (has_snmp && !is_snmp_interface(member))
            pass_over(r, member);
        else if (json_is_string(member) && strcmp(key, "hosts") == 0)
            fl_sheet_named(r->sheet, json_string_value(member), "inventory_hostname", r->line);
        else
            read_entry(r, member);
    }
}

static bool lists_hosts(const char *key, json_t *member)
{
    if (!json_is_array(member) || is_about_others(key))
        return false;
    json_t *first = json_array_get(member, 0);
    return holds_address(member, true) || has_field(first, FL_SAYS_HOST_NAME) ||
           (first && fl_says_only(fl_heading_says(key), FL_SAYS_HOST | FL_SAYS_NAME));
}

/* Such as a site with its devices, or a host with its interfaces. */
static bool is_group(const reader *r, json_t *object)
{
    const char *wanted = r->sheet->hosts->column;
    const char *key;
    json_t *member;
    if (holds_address(object, false) || (wanted && json_object_get(object, wanted)))
        return false;
    json_object_foreach(object, key, member) if (lists_hosts(key, member)) return true;
    return false;
}

static void read_entry(const reader *r, json_t *value)
{
    const char *own = json_string_value(json_object_get(value, "host"));
    const char *key;
    size_t i;
    json_t *member;
    if (own && json_object_get(value, "verdict") && !r->sheet->hosts->column) {
        fl_sheet_named(r->sheet, own, "host", r->line); /* ours, with a line for each user */
    } else if (json_is_array(value)) {
        size_t entry = fl_sheet_add(r->sheet, r->line);
        json_array_foreach(value, i, member)
        {
            char number[PATH_SIZE];
            snprintf(number, sizeof number, "%zu", i + 1);
            put(r, entry, number, member);
        }
    } else if (is_group(r, value)) {
        json_object_foreach(value, key, member)
        {
            if (lists_hosts(key, member))
                read_array(r, member, key);
            else
                pass_over(r, member);
        }
    } else {
        if (has_text(value, "useip", "0") || has_text(value, "useip", "NO")) { /* Zabbix's */
            pass_over(r, json_object_get(value, "ip"));
            json_object_del(value, "ip");
        }
        put(r, fl_sheet_add(r->sheet, r->line), "", value);
    }
}

/* Whether most of its members are devices. */
static bool is_map(json_t *object)
{
    const char *key;
    json_t *member;
    size_t devices = 0;
    json_object_foreach(object, key, member) devices += is_address(key) ||
                                                        is_address(json_string_value(member)) ||
                                                        has_field(member, FL_SAYS_DEVICE);
    return 2 * devices > json_object_size(object);
}

/* Ansible lists a host once in each of its groups. */
static void read_map(const reader *r, json_t *object, bool is_inventory)
{
    const char *key;
    json_t *member;
    json_object_foreach(object, key, member)
    {
        if (!is_inventory && is_group(r, member)) {
            fl_sheet_pass_over(r->sheet, r->line, key);
            read_entry(r, member);
            continue;
        }
        size_t entry = is_inventory ? fl_sheet_named(r->sheet, key, "inventory_hostname", r->line)
                                    : fl_sheet_add(r->sheet, r->line);
        if (!is_inventory)
            fl_sheet_put_under(r->sheet, entry, "(name)", key);
        put(r, entry, is_container(member) || !is_address(key) ? "" : "(value)", member);
    }
}

/* What APIs call their list, which may hold nothing but names. */
static bool is_payload(const char *key)
{
    return fl_starts_with(key, "result") || strcmp(key, "data") == 0 || strcmp(key, "items") == 0;
}

static void read_document(const reader *r, json_t *value, const char *name)
{
    const char *key;
    json_t *member;
    bool is_inventory = strcmp(name, "hosts") == 0 || strcmp(name, "hostvars") == 0;
    if (json_is_array(value) && (!*name || is_payload(name) || lists_hosts(name, value))) {
        read_array(r, value, name);
    } else if (!json_is_object(value) || strcmp(name, "vars") == 0) {
        pass_over(r, value);
    } else if (has_field(value, FL_SAYS_DEVICE)) {
        read_entry(r, value);
    } else if (is_inventory || is_map(value)) {
        read_map(r, value, is_inventory);
    } else {
        json_object_foreach(value, key, member)
        {
            fl_sheet_pass_over(r->sheet, r->line, key);
            read_document(r, member, key);
        }
    }
}

static bool is_shallow(json_t *value, int levels)
{
    const char *key;
    size_t i;
    json_t *member;
    bool ok = levels > 0;
    json_object_foreach(value, key, member) ok = ok && is_shallow(member, levels - 1);
    json_array_foreach(value, i, member) ok = ok && is_shallow(member, levels - 1);
    return ok;
}

/* NOLINTEND(misc-no-recursion) */

static unsigned long count_lines(const char *text, size_t len)
{
    unsigned long count = 0;
    for (size_t i = 0; i < len; i++)
        count += text[i] == '\n';
    return count;
}

/* Returns how much of the text it took, or 0 after an error. jansson's own words quote the text. */
static size_t read_value(fl_sheet *sheet, const char *text, unsigned long line)
{
    json_error_t error;
    json_t *value = json_loads(text, JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL, &error);
    size_t len = (size_t)error.position;
    if (!value) {
        fl_sheet_say(sheet, line + count_lines(text, len ? len - 1 : 0), true,
                     "the JSON is faulty here, or cut short");
    } else if (!is_shallow(value, DEPTH_MAX)) {
        fl_sheet_say(sheet, line, true, "the JSON is nested more than %d deep", DEPTH_MAX);
    } else {
        bool is_line =
            json_is_object(value) && !count_lines(text, len) && (line > 1 || text[len + 1]);
        const reader r = {sheet, is_line ? line : 0};
        if (json_is_string(json_object_get(value, "next")))
            fl_sheet_say(sheet, 0, false, "this is one page of a reply, and more follow it");
        read_document(&r, value, "");
    }
    json_decref(value);
    return sheet->has_failed ? 0 : len;
}

bool fl_read_json(fl_sheet *sheet, char *text)
{
    const char *start = fl_skip_remarks(text);
    size_t brackets = strspn(start, "[ \t\n");
    /* [core], [[inputs.snmp]] and [2001:db8::1] start other forms. */
    bool is_array =
        brackets && (strchr("{\"]", start[brackets]) || (memchr(start + 1, '[', brackets - 1) &&
                                                         !isalpha((unsigned char)start[brackets])));
    if (*start != '{' && !is_array)
        return false;
    /* A code page matters only in cells that are no hosts. */
    if (!cred_is_utf8(uk_span_of_text(text)))
        for (char *c = text; *c; c++)
            *c = (char)((unsigned char)*c > 0x7f ? '?' : *c);
    unsigned long line = 1;
    for (size_t len = (size_t)(start - text); *text && !sheet->has_failed;) {
        len += strspn(text + len, " \t\n,");
        line += count_lines(text, len);
        text += len;
        len = *text ? read_value(sheet, text, line) : 0;
    }
    return true;
}
