#include "tidy.h"

#include "runs.h"

#include <ctype.h>
#include <strings.h>

/* The length of a no-break, thin or zero-width space, or of a tab, at `c`; else 0. */
static size_t odd_space(const char *c, bool follows_ascii)
{
    static const char *const spaces[] = {"\t", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89",
                                         "\xe2\x80\x8b"};
    for (size_t i = 0; i < UK_COUNT(spaces) && !isprint((unsigned char)*c); i++)
        if (strncmp(c, spaces[i], strlen(spaces[i])) == 0)
            return strlen(spaces[i]);
    return *c == '\xa0' && follows_ascii; /* in a code page */
}

/* The length of "--More--", "<--- More --->", "---(more 12%)---" or the like at `c`; else 0. */
static size_t prompt(const char *c)
{
    enum { DASHES_MAX = 8 };
    const char *at = c + (*c == '<');
    if (at[0] != '-' || at[1] != '-')
        return 0;
    while (at < c + DASHES_MAX && *at && strchr("- (", *at))
        at++;
    if (strncasecmp(at, "more", 4) != 0)
        return 0;
    at += 4 + strspn(at + 4, " ()%0123456789");
    if (*at != '-')
        return 0;
    at += strspn(at, "-");
    size_t share = *at == '(' ? 1 + strspn(at + 1, "0123456789%") : 0; /* "--More--(12%)" */
    return (size_t)(at - c) + (share && at[share] == ')' ? share + 1 : (size_t)(*at == '>'));
}

/* Any text at all may be part of a string of octets. */
static bool has_string(const char *line)
{
    return strstr(line, "\\x0") || strstr(line, "\\u000") || strstr(line, "\\00") ||
           strstr(line, "\\2\\1");
}

/* A log in JSON escapes the escapes of a string of octets. */
static void undouble(char *line)
{
    if (!strstr(line, "\\\\x02\\\\x01"))
        return;
    char *out = line;
    for (const char *c = line; *c; *out++ = *c++)
        c += c[0] == '\\' && (c[1] == '\\' || c[1] == '"');
    *out = '\0';
}

cap_line cap_tidy_line(char *line)
{
    static const char cast[] = "(byte)"; /* which Java needs from 0x80 on */
    cap_line tidy = {0};
    char *out = line;
    undouble(line);
    bool is_literal = has_string(line);
    for (const char *c = line; *c;) {
        size_t len = is_literal && out > line ? 0 : prompt(c);
        if (len) {
            tidy.had_prompt = true;
            c += len;
        } else if (!is_literal && *c == '(' && strncmp(c, cast, strlen(cast)) == 0) {
            c += strlen(cast);
        } else if (c[0] == '\033' && c[1] == '[') { /* a colour or a move, as in "ESC[1;32m" */
            c += 2 + strspn(c + 2, "0123456789;?");
            c += *c != '\0';
        } else if (*c == '\b') {
            out -= out > line;
            c++;
        } else {
            len = odd_space(c, out == line || !(out[-1] & 0x80));
            *out++ = (char)(len ? ' ' : *c);
            c += len ? len : 1;
        }
    }
    while (out > line && out[-1] == ' ')
        out--;
    *out = '\0';
    size_t margin = strspn(line, " >");
    tidy.text = line + margin;
    tidy.is_indented =
        margin && line[margin - 1] == ' ' && (margin == 1 || line[margin - 2] != '>');
    return tidy;
}

/* Syslog writes #012, and JSON \n. Only one before a row's offset matters here. */
char *cap_split_line(char *line)
{
    for (char *c = line; (c = strpbrk(c, "#\\")); c++) {
        size_t len = strncmp(c, "#012", 4) == 0 ? 4 : strncmp(c, "\\n", 2) == 0 ? 2 : 0;
        size_t digits = len ? cap_hex_len(c + len) : 0;
        const char *after = c + len + digits;
        if (digits >= 4 && (after[0] == ':' || after[0] == ' ') && after[1] == ' ') {
            char mark = *c;
            *c = '\0';
            if (!has_string(line))
                return c + len;
            *c = mark;
            break;
        }
    }
    return NULL;
}
