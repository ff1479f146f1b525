#include "reader.h"

#include "capture/lines.h"
#include "formats.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

static const char blanks[] = " \t\v\f";

/* What a file that the user named, and all it includes, has defined. */
typedef struct {
    cred_reader *reader;
    cred_settings defaults;
    bool follows_includes;
    bool has_credentials;
} tree;

typedef struct {
    tree *tree;
    const char *path;
    unsigned depth;
    cap_lines lines;
} file;

static void fail(cred_reader *reader, const char *path, unsigned long line, const char *error)
{
    if (error) {
        reader->errors++;
        reader->complain(path, line, true, error);
    }
}

static void warn(const file *in, const char *text)
{
    in->tree->reader->complain(in->path, in->lines.number, false, text);
}

static void on_line(char *text, void *context);

static file start_file(tree *t, const char *path, unsigned depth)
{
    return (file){t, path, depth, {.on_line = on_line}};
}

static void finish_file(file *in)
{
    cap_lines_finish(&in->lines);
    fail(in->tree->reader, in->path, in->lines.number, in->lines.error);
}

/* Returns 0, or the errno of what went wrong. */
static int read_path(tree *t, const char *path, unsigned depth)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return errno;
    file in = start_file(t, path, depth);
    in.lines.context = &in;
    uint8_t piece[4096];
    ssize_t count = 0;
    while (!in.lines.error && (count = read(fd, piece, sizeof piece)) > 0)
        cap_lines_feed(&in.lines, (uk_span){piece, (size_t)count});
    int failure = count < 0 ? errno : 0;
    hc_wipe(piece, sizeof piece);
    close(fd);
    finish_file(&in);
    return failure;
}

/* A file copied from another host may name files that are not here, so that is no error. */
static void warn_of_include(const file *in, const char *path, int failure)
{
    char text[PATH_MAX + 128];
    snprintf(text, sizeof text, "cannot read the included %s: %s", path, strerror(failure));
    warn(in, text);
}

static void include_file(const file *in, const char *path)
{
    cred_reader *reader = in->tree->reader;
    if (reader->files > CRED_FILES_MAX)
        return;
    if (in->depth == CRED_INCLUDE_DEPTH_MAX || ++reader->files > CRED_FILES_MAX) {
        reader->files = CRED_FILES_MAX + 1;
        fail(
            reader, in->path, in->lines.number,
            "includes go deeper than 16 or name more than 4096 files; does a file include itself?");
        return;
    }
    int failure = read_path(in->tree, path, in->depth + 1);
    if (failure)
        warn_of_include(in, path, failure);
}

static bool has_conf_suffix(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && strcmp(dot, ".conf") == 0;
}

static int is_conf(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && has_conf_suffix(entry->d_name);
}

static void include_folder(const file *in, const char *folder)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_conf, alphasort);
    if (count < 0) {
        warn_of_include(in, folder, errno);
        return;
    }
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX + NAME_MAX + 1];
        snprintf(path, sizeof path, "%s/%s", folder, entries[i]->d_name);
        include_file(in, path);
        free(entries[i]);
    }
    free(entries);
}

/* A relative name is looked for beside the file that has the line. */
static void include(const file *in, const char *kind, const char *name)
{
    bool is_folder = strcasecmp(kind, "Dir") == 0;
    bool is_search = strcasecmp(kind, "Search") == 0;
    if (!in->tree->follows_includes || !(is_folder || is_search || strcasecmp(kind, "File") == 0))
        return;
    const char *slash = strrchr(in->path, '/');
    int folder_len = slash && *name != '/' ? (int)(slash + 1 - in->path) : 0;
    char path[PATH_MAX];
    if (!*name || snprintf(path, sizeof path, "%.*s%s%s", folder_len, in->path, name,
                           is_search && !has_conf_suffix(name) ? ".conf" : "") >= PATH_MAX)
        warn(in, "the include line has no usable name");
    else if (is_folder)
        include_folder(in, path);
    else
        include_file(in, path);
}

/* As in Net-SNMP, a secret or name that is not in double quotes is the whole rest of the line. */
static const char *read_default(tree *t, char letter, const char *text)
{
    char word[UK_PASSPHRASE_MAX + 1];
    bool is_word = *text == '"' || letter == 'a' || letter == 'x';
    const char *error = is_word ? uk_next_word(&text, word) : NULL;
    error = error ? error : cred_set(&t->defaults, letter, is_word ? word : text);
    hc_wipe(word, sizeof word);
    return error;
}

/* Enough to tell UTF-8 from a code page. */
static bool is_utf8(uk_span text)
{
    int due = 0;
    for (size_t i = 0; i < text.len; i++) {
        uint8_t c = text.data[i];
        if (((c & 0xc0) == 0x80) != (due > 0))
            return false;
        due = due ? due - 1 : (c >= 0xc0) + (c >= 0xe0) + (c >= 0xf0);
    }
    return due == 0;
}

static void check_encoding(const file *in, uk_span text)
{
    if (!is_utf8(text))
        warn(in, "a name or passphrase is not UTF-8, and is used octet for octet; if the devices "
                 "use UTF-8, save this file as UTF-8");
}

static void check_user_encoding(const file *in, const uk_user_line *line)
{
    const uk_secret *secrets[] = {&line->auth_secret, &line->priv_secret};
    uk_span suspect = uk_span_of_text(line->name);
    for (size_t i = 0; i < UK_COUNT(secrets) && is_utf8(suspect); i++)
        if (secrets[i]->kind == UK_PASSPHRASE)
            suspect = (uk_span){secrets[i]->octets, secrets[i]->len};
    check_encoding(in, suspect);
}

/* Takes the first word off the text. */
static char *take_token(char **text)
{
    char *token = *text;
    char *end = token + strcspn(token, blanks);
    *text = end + strspn(end, blanks);
    *end = '\0';
    return token;
}

/* Leaves the name empty unless the line defines a user. Other tokens are not ours to judge. */
static const char *read_directive(const file *in, char *text, uk_user_line *line)
{
    const char *token = take_token(&text);
    if (*token == '[') /* as in "[snmp] defSecurityName ops" */
        token = take_token(&text);
    char letter = cred_letter_of(token);
    bool has_extra_words = false;
    const char *error = NULL;
    if (letter)
        error = read_default(in->tree, letter, text);
    else if (strcasecmp(token, "createUser") == 0)
        error = cred_read_create_user(text, line, &has_extra_words);
    else if (strcasecmp(token, "usmkitUser") == 0)
        error = uk_user_line_parse(text, line);
    else if (strcasecmp(token, "usmUser") == 0)
        error = cred_read_usm_user(text, line);
    else if (strncasecmp(token, "include", strlen("include")) == 0)
        include(in, token + strlen("include"), text);
    if (letter && !error)
        check_encoding(in, uk_span_of_text(text));
    if (has_extra_words)
        warn(in, "words after the privacy secret are ignored, as in snmpd; quote a passphrase "
                 "that has spaces");
    in->tree->has_credentials |= letter != 0;
    return error;
}

static void on_line(char *text, void *context)
{
    const file *in = context;
    cred_reader *reader = in->tree->reader;
    text += strspn(text, blanks);
    for (size_t len = strlen(text); len && strchr(blanks, text[len - 1]); len--)
        text[len - 1] = '\0';

    uk_user_line line = {0};
    const uk_priv_protocol *other = NULL;
    const char *error = cred_is_wireshark_row(text) ? cred_read_wireshark_row(text, &line, &other)
                                                    : read_directive(in, text, &line);
    if (!error && line.name[0]) {
        check_user_encoding(in, &line);
        error = cred_add(reader->store, &line);
    }
    line.priv = other;
    if (!error && other)
        error = cred_add(reader->store, &line);
    in->tree->has_credentials |= line.name[0] != '\0';
    fail(reader, in->path, in->lines.number, error);
    hc_wipe(&line, sizeof line);
}

static void add_user_of(cred_reader *reader, const cred_settings *flags, const char *path)
{
    uk_user_line line;
    const char *error = cred_resolve(flags, &reader->defaults, &line);
    fail(reader, path, 0, error ? error : cred_add(reader->store, &line));
    hc_wipe(&line, sizeof line);
}

/* Files add up as they do for snmpget, but one that names a user anew starts afresh. */
static void finish_tree(tree *t, const char *path, unsigned long errors_before)
{
    static const cred_settings no_flags;
    cred_reader *reader = t->reader;
    if (t->defaults.name[0] && reader->defaults.name[0] && cred_has_secret(&t->defaults)) {
        add_user_of(reader, &no_flags, reader->defaults_file);
        hc_wipe(&reader->defaults, sizeof reader->defaults);
    }
    if (t->defaults.name[0] || cred_has_secret(&t->defaults))
        reader->defaults_file = path;
    cred_overlay(&reader->defaults, &t->defaults);
    hc_wipe(&t->defaults, sizeof t->defaults);
    if (!t->has_credentials && reader->errors == errors_before)
        reader->complain(path, 0, false,
                         "no credentials in this file; snmpd keeps its users in its persistent "
                         "file, such as /var/lib/snmp/snmpd.conf");
}

void cred_read_file(cred_reader *reader, const char *path)
{
    tree t = {.reader = reader, .follows_includes = true};
    unsigned long errors = reader->errors;
    int failure = read_path(&t, path, 0);
    fail(reader, path, 0, failure ? strerror(failure) : NULL);
    finish_tree(&t, path, errors);
}

void cred_read_text(cred_reader *reader, const char *name, uk_span text)
{
    tree t = {.reader = reader};
    unsigned long errors = reader->errors;
    file in = start_file(&t, name, 0);
    in.lines.context = &in;
    cap_lines_feed(&in.lines, text);
    finish_file(&in);
    finish_tree(&t, name, errors);
}

bool cred_finish(cred_reader *reader)
{
    const cred_settings *flags = &reader->flags;
    bool has_flags =
        flags->name[0] || flags->engine_len || flags->auth || flags->priv || cred_has_secret(flags);
    /* After a bad line, what is missing would only be a second report of it. */
    if (reader->errors == 0 && (has_flags || reader->defaults.name[0]))
        add_user_of(reader, flags, has_flags ? NULL : reader->defaults_file);
    else if (reader->errors == 0 && cred_has_secret(&reader->defaults))
        reader->complain(reader->defaults_file, 0, false,
                         "its def... secrets belong to no user; give -u or defSecurityName");
    hc_wipe(&reader->flags, sizeof reader->flags);
    hc_wipe(&reader->defaults, sizeof reader->defaults);
    return reader->errors == 0;
}
