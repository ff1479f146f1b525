#include "capture/capture.h"
#include "file.h"
#include "pitfalls.h"
#include "prompt.h"
#include "usm/config/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

void cred_fail(cred_reader *reader, const char *path, unsigned long line, const char *error)
{
    if (error) {
        reader->errors++;
        reader->complain(path, line, true, error);
    }
}

void cred_warn(const cred_file *in, const char *text)
{
    if (text)
        in->tree->reader->complain(in->path, in->lines.number, false, text);
}

void cred_doubt(const cred_file *in, const char *text)
{
    if (in->tree->reader->refuses_doubtful_secrets)
        cred_fail(in->tree->reader, in->path, in->lines.number, text);
    else
        cred_warn(in, text);
}

static bool is_short(const uk_secret *secret)
{
    return secret->kind == UK_PASSPHRASE && secret->len < UK_PASSPHRASE_MIN;
}

void cred_take_user(cred_reader *reader, const char *path, unsigned long line,
                    const uk_user_line *user)
{
    if (is_short(&user->auth_secret) || is_short(&user->priv_secret))
        reader->complain(path, line, false,
                         "a passphrase has fewer than 8 characters; some devices allow that, but "
                         "Net-SNMP refuses it");
    cred_fail(reader, path, line, cred_add(reader->store, user));
}

void cred_note_input(cred_reader *reader, const char *path)
{
    struct stat status;
    if (reader->output && stat(path, &status) == 0 && cap_is_same_file(&status, reader->output))
        reader->output_is_input = true;
}

static cred_file start_file(cred_tree *t, const char *path, unsigned depth)
{
    return (cred_file){
        .tree = t, .path = path, .depth = depth, .lines = {.on_line = cred_read_line}};
}

static void finish_file(cred_file *in)
{
    cli_lines_finish(&in->lines);
    const char *pitfall = in->is_for_netsnmp ? cred_pitfall_of_file(&in->lines) : NULL;
    if (pitfall)
        in->tree->reader->complain(in->path, 0, false, pitfall);
    cred_fail(in->tree->reader, in->path, in->lines.number, in->lines.error);
}

/* Both return 0, or the errno of what went wrong. */
static int read_open_file(cred_tree *t, int fd, const char *path, unsigned depth)
{
    cred_file in = start_file(t, path, depth);
    in.lines.context = &in;
    int failure = cli_lines_read(&in.lines, fd);
    finish_file(&in);
    return failure;
}

static int read_path(cred_tree *t, const char *path, unsigned depth)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return errno;
    int failure = read_open_file(t, fd, path, depth);
    close(fd);
    return failure;
}

/* A file copied from another host may name files that are not here, so that is no error. */
static void warn_of_include(const cred_file *in, const char *path, int failure)
{
    char text[PATH_MAX + 128];
    snprintf(text, sizeof text, "cannot read the included %s: %s", path, strerror(failure));
    cred_warn(in, text);
}

static void include_file(const cred_file *in, const char *path)
{
    cred_reader *reader = in->tree->reader;
    if (reader->files > CRED_FILES_MAX)
        return;
    if (in->depth == CRED_INCLUDE_DEPTH_MAX || ++reader->files > CRED_FILES_MAX) {
        reader->files = CRED_FILES_MAX + 1;
        cred_fail(
            reader, in->path, in->lines.number,
            "includes go deeper than 16 or name more than 4096 files; does a file include itself?");
        return;
    }
    cred_note_input(reader, path);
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

static void include_folder(const cred_file *in, const char *folder)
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
void cred_include(const cred_file *in, const char *kind, const char *name)
{
    bool is_folder = strcasecmp(kind, "Dir") == 0;
    bool is_search = strcasecmp(kind, "Search") == 0;
    if (!in->tree->opens_files || !(is_folder || is_search || strcasecmp(kind, "File") == 0))
        return;
    char whole_name[PATH_MAX];
    char path[PATH_MAX];
    const char *suffix = is_search && !has_conf_suffix(name) ? ".conf" : "";
    if (!*name || snprintf(whole_name, sizeof whole_name, "%s%s", name, suffix) >= PATH_MAX ||
        !uk_path_beside(in->path, whole_name, path))
        cred_warn(in, "the include line has no usable name");
    else if (is_folder)
        include_folder(in, path);
    else
        include_file(in, path);
}

static void add_user_of(cred_reader *reader, const cred_settings *flags, const char *path)
{
    uk_user_line line;
    cred_left_out left_out;
    const char *error = reader->finds_protocols
                            ? cred_resolve_for_sending(flags, &reader->defaults, &line, &left_out)
                            : cred_resolve(flags, &reader->defaults, &line, &left_out);
    size_t count = reader->store->count;
    cred_fail(reader, path, 0, error);
    if (!error)
        cred_take_user(reader, path, 0, &line);
    if (reader->store->count > count) {
        reader->store->last->auth_left_out = left_out.auth;
        reader->store->last->priv_left_out = left_out.priv;
    }
    hc_wipe(&line, sizeof line);
}

/* Files add up as they do for snmpget, but one that names a user anew starts afresh. */
static void finish_tree(cred_tree *t, const char *path, unsigned long errors_before)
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
    cred_tree t = {.reader = reader, .opens_files = true};
    unsigned long errors = reader->errors;
    bool is_stdin = strcmp(path, "-") == 0;
    const char *name = is_stdin ? "standard input" : path;
    cred_note_input(reader, is_stdin ? "/dev/stdin" : path);
    int failure = is_stdin ? read_open_file(&t, STDIN_FILENO, name, 0) : read_path(&t, path, 0);
    cred_fail(reader, name, 0, failure ? strerror(failure) : NULL);
    finish_tree(&t, name, errors);
}

void cred_read_text(cred_reader *reader, const char *name, uk_span text)
{
    cred_tree t = {.reader = reader};
    unsigned long errors = reader->errors;
    cred_file in = start_file(&t, name, 0);
    in.lines.context = &in;
    cli_lines_feed(&in.lines, text);
    finish_file(&in);
    finish_tree(&t, name, errors);
}

static void ask_for_missing(cred_reader *reader)
{
    cred_settings *flags = &reader->flags;
    bool lacks_auth = cred_lacks_secret(flags, &reader->defaults, 'A');
    bool lacks_priv = cred_lacks_secret(flags, &reader->defaults, 'X');
    const cred_user *from_file = cred_find_similar(reader->store, uk_span_of_text(flags->name));
    if (from_file || !cred_can_ask())
        return;
    const char *error = lacks_auth ? cred_ask(flags, 'A', false) : NULL;
    cred_fail(reader, NULL, 0, !error && lacks_priv ? cred_ask(flags, 'X', false) : error);
}

bool cred_finish(cred_reader *reader)
{
    const cred_settings *flags = &reader->flags;
    if (reader->errors == 0 && flags->name[0])
        ask_for_missing(reader);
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
