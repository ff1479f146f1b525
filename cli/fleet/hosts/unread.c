/* Forms that would take another library to read. */
#include "forms.h"

#include <ctype.h>

const char *fl_name_binary_form(uk_span start)
{
    static const struct {
        const char *magic;
        const char *advice;
    } forms[] = {
        {"PK\3\4", "this is a spreadsheet (xlsx or ods) or another zip file; save it as CSV, or "
                   "convert it with 'soffice --headless --convert-to csv FILE'"},
        {"\xd0\xcf\x11\xe0", "this is a spreadsheet (xls) or another Office file; save it as CSV, "
                             "or convert it with 'soffice --headless --convert-to csv FILE'"},
        {"\x1f\x8b", "this is in gzip; pipe 'zcat FILE' to --hosts -"},
        {"SQLite format",
         "this is a database; pipe 'sqlite3 -csv -header FILE QUERY' to --hosts -"},
        {"%PDF-", "this is PDF; export the list as CSV"},
        {"{\\rtf", "this is rich text (RTF); save it as plain text"},
    };
    for (size_t i = 0; i < UK_COUNT(forms); i++) {
        size_t len = strlen(forms[i].magic);
        if (start.len >= len && memcmp(start.data, forms[i].magic, len) == 0)
            return forms[i].advice;
    }
    return NULL;
}

/* "key:" or "key: value". An IPv6 address may end in two colons. */
static bool is_mapping(const char *line)
{
    size_t len = strcspn(line, " \t\n,;|");
    return len > 1 && line[len - 1] == ':' && line[len - 2] != ':' && strchr(" \n", line[len]);
}

static bool is_yaml(const char *first)
{
    const char *second = fl_skip_remarks(fl_next_line(first));
    if (fl_starts_with(first, "---\n") || fl_starts_with(first, "--- #") ||
        fl_starts_with(first, "%YAML"))
        return true;
    if (fl_starts_with(first, "- "))
        return is_mapping(first + 2) || first[2] == '{';
    return is_mapping(first) && (is_mapping(second) || fl_starts_with(second, "- ") ||
                                 fl_starts_with(first + strcspn(first, " \n"), " ["));
}

const char *fl_name_text_form(const char *text)
{
    text = fl_skip_remarks(text);
    if (*text == '<' && (isalpha((unsigned char)text[1]) || text[1] == '?' || text[1] == '!'))
        return "this is XML or HTML; export the list as CSV or JSON, or pipe the addresses to "
               "--hosts -, as with \"xmllint --xpath '//ip/text()' FILE\"";
    if (is_yaml(text))
        return "this is YAML; convert it to JSON and pipe that to --hosts -, with "
               "'ansible-inventory -i FILE --list' for an inventory, or else with 'yq . FILE' "
               "(some versions need -o json)";
    return NULL;
}
