#include "secrets.h"

#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define BOM "\xef\xbb\xbf"

typedef struct {
    const char *label;
    FILE *file;
    size_t number;
    bool failed;
    char line[HD_LINE_MAX + sizeof BOM "\r"];
    char buffer[BUFSIZ]; /* stdio's own would be freed unwiped */
} reader;

static bool open_reader(reader *r, const char *path, const char *label)
{
    *r = (reader){.label = label, .file = path ? fopen(path, "r") : stdin};
    if (!r->file) {
        warn("%s", label);
        return false;
    }
    setvbuf(r->file, r->buffer, _IOFBF, sizeof r->buffer);
    return true;
}

static bool close_reader(reader *r)
{
    bool sound = !r->failed;
    fclose(r->file);
    hc_wipe(r, sizeof *r);
    return sound;
}

static bool complain(reader *r, const char *problem)
{
    warnx("%s:%zu: %s", r->label, r->number, problem);
    r->failed = true;
    return false;
}

/* Checks only the shape of each sequence, which is enough to notice a legacy code page. */
static bool looks_like_utf8(const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        unsigned lead = *at++;
        if (lead >= 0x80 && (lead < 0xc2 || lead > 0xf4))
            return false;
        for (int more = (lead >= 0xc2) + (lead >= 0xe0) + (lead >= 0xf0); more; more--)
            if ((*at++ & 0xc0) != 0x80)
                return false;
    }
    return true;
}

/* False at the end of the file and on an error. */
static bool next_line(reader *r)
{
    size_t len = 0;
    int c;
    r->number++;
    while ((c = getc(r->file)) != EOF && c != '\n' && len < sizeof r->line - 1)
        r->line[len++] = (char)c;
    if (ferror(r->file))
        return complain(r, strerror(errno));
    if (c == EOF && len == 0)
        return false;
    if (len && r->line[len - 1] == '\r' && (c == '\n' || c == EOF))
        len--;
    r->line[len] = '\0';
    if (strlen(r->line) != len || !looks_like_utf8(r->line))
        return complain(r, "this is not UTF-8 text; save the file as UTF-8");
    if (strncmp(r->line, BOM, strlen(BOM)) == 0) {
        len -= strlen(BOM);
        memmove(r->line, r->line + strlen(BOM), len + 1);
    }
    if (len > HD_LINE_MAX || (c != '\n' && c != EOF))
        return complain(r, "the line is longer than 1024 bytes");
    return hd_is_text(r->line) || complain(r, "a control character; lines end with LF or CRLF");
}

static bool has_outer_blank(const char *text)
{
    return strchr(" \t", text[0]) || strchr(" \t", text[strlen(text) - 1]);
}

static bool add_user(reader *r, hd_verifier *verifier)
{
    char *name = r->line;
    char first = name[strspn(name, " \t")];
    if (!first || first == '#')
        return true;
    char *password = strchr(name, ':');
    if (!password || password == name || !password[1])
        return complain(r, "expected name:password");
    *password++ = '\0';
    if (has_outer_blank(name))
        return complain(r, "the name starts or ends with a blank");
    if (strlen(name) > HD_TEXT_MAX)
        return complain(r, "the name is longer than 512 bytes");
    if (verifier->user_count == verifier->user_max)
        return complain(r, "too many users");
    if (has_outer_blank(password))
        warnx("%s:%zu: warning: blanks around a password are part of it", r->label, r->number);
    return hd_add_user(verifier, name, password) || complain(r, "an earlier line has this name");
}

bool hd_load_users(const char *path, hd_verifier *verifier)
{
    reader r;
    if (!open_reader(&r, path, path))
        return false;
    while (next_line(&r) && add_user(&r, verifier))
        continue;
    if (!r.failed && verifier->user_count == 0)
        complain(&r, "no users; expected name:password");
    return close_reader(&r);
}

static bool ask_password(char out[HD_LINE_MAX + 1])
{
    char *typed = getpass("Password: ");
    size_t len = typed ? strlen(typed) : 0;
    bool fits = len > 0 && len <= HD_LINE_MAX;
    if (fits)
        memcpy(out, typed, len + 1);
    else
        warnx("expected a password of 1 to %d bytes", HD_LINE_MAX);
    hc_wipe(typed, len);
    return fits;
}

bool hd_load_password(const char *path, char out[HD_LINE_MAX + 1])
{
    if (!path && isatty(STDIN_FILENO))
        return ask_password(out);
    reader r;
    /* The path is not shown: after a mistaken `--password`, it is the password. */
    if (!open_reader(&r, path, path ? "--password-file" : "standard input"))
        return false;
    if (next_line(&r) && r.line[0])
        memcpy(out, r.line, strlen(r.line) + 1);
    else if (!r.failed)
        complain(&r, "expected a password");
    return close_reader(&r);
}
