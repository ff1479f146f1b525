#include "secrets.h"

#include "rights.h"
#include "service/credentials.h"
#include "service/syntax.h"
#include "usm/config/path.h"

#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const uk_secret *secret;
    char name[UK_PASSPHRASE_MAX + 1]; /* of the source, if it has one */
    bool is_credential;
} source;

typedef struct {
    chk_report *report;
    chk_place place;
    source sources[2];
} fetching;

static bool lies_in(const char *path, const char *folder)
{
    return folder && *folder && strncmp(path, folder, strlen(folder)) == 0;
}

static void on_read(const uk_secret_files *files, const char *path, uk_secret *secret)
{
    const fetching *f = files->context;
    const source *s = &f->sources[secret != f->sources[0].secret];
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode) && (status.st_mode & S_IROTH))
        chk_find(f->report, f->place, CHK_WARNING,
                 "%s holds a secret and is world-readable; run chmod o-r on it", path);
    /* systemd reads a credential as root, and only at a start. */
    if (s->is_credential || lies_in(path, getenv("CREDENTIALS_DIRECTORY")))
        return;
    bool is_beside = s->name[0] != '/' && files->config_path == f->place.file->path;
    chk_need_readable(f->report,
                      (chk_need){f->place, path, "this line admits nobody", CHK_ERROR,
                                 .is_staged = is_beside && chk_stages_neighbours(f->place.file)});
}

/* Points the secret to where systemd takes it from. */
static const char *follow_credential(const fetching *f, source *s, uk_secret *secret)
{
    const chk_unit *unit = &f->report->service.unit;
    char found[PATH_MAX];
    const char *error = NULL;
    chk_credential kind = chk_credential_find(unit, s->name, found);
    s->is_credential = kind != CHK_NO_CREDENTIAL;
    if (kind == CHK_CREDENTIAL_IN_FILE) {
        if (!uk_secret_set(secret, secret->kind, uk_span_of_text(found)))
            error = "the path of its credential is too long";
        secret->source = UK_IN_FILE;
        if (chk_credential_is_stale(unit, s->name, found))
            chk_find(f->report, f->place, CHK_WARNING,
                     "%s has changed since %s started; restart it, as a reload reads no credential",
                     found, unit->name);
    } else if (kind == CHK_CREDENTIAL_IN_UNIT) {
        error = uk_secret_decode(secret, uk_span_of_text(found));
    } else if (kind == CHK_CREDENTIAL_ENCRYPTED) {
        /* Any secret will do to judge the rest of the line. */
        uk_secret_set(secret, UK_PASSPHRASE, uk_span_of_text("not decrypted"));
        chk_find(f->report, f->place, CHK_WARNING, "not checked: the encrypted credential %s",
                 s->name);
    }
    hc_wipe(found, sizeof found);
    return error;
}

static const char *prepare(const fetching *f, source *s, uk_secret *secret)
{
    const chk_service *service = &f->report->service;
    s->secret = secret;
    if (secret->source == UK_AT_HAND)
        return NULL;
    memcpy(s->name, secret->octets, secret->len);
    if (secret->source == UK_IN_FILE && getenv("CREDENTIALS_DIRECTORY"))
        return NULL;
    if (secret->source == UK_IN_FILE) {
        const char *error = follow_credential(f, s, secret);
        if (f->place.file->peer && !s->is_credential && s->name[0] != '/')
            chk_find(f->report, f->place, CHK_WARNING,
                     "in a host's file, -f looks in the program's working directory; write the "
                     "whole path");
        return error;
    }
    if (service->unit.name[0] && getenv(s->name) &&
        !chk_assigned(&service->variables, s->name, secret->len))
        chk_find(f->report, f->place, CHK_WARNING, "%s is set here, but %s does not set it",
                 s->name, service->unit.name);
    return NULL;
}

/* A file of -c may have its secrets beside it, or beside the file that it stands for. */
static const char *home_of(const fetching *f)
{
    const chk_file *file = f->place.file;
    char path[PATH_MAX];
    if (file->peer)
        return NULL; /* the module looks in the working directory */
    for (size_t i = 0; i < UK_COUNT(f->sources) && file->stands_for; i++) {
        const source *s = &f->sources[i];
        if (s->secret->source == UK_IN_FILE && !s->is_credential &&
            uk_path_beside(file->path, s->name, path) && access(path, F_OK) != 0)
            return file->stands_for;
    }
    return file->path;
}

const char *chk_fetch_secrets(chk_report *report, chk_place place, uk_user_line *parsed,
                              char error[UK_SOURCE_ERROR_SIZE])
{
    fetching f = {report, place, {[1].secret = &parsed->auth_secret}};
    const char *why = prepare(&f, &f.sources[0], &parsed->auth_secret);
    if (!why && !parsed->priv_secret_omitted)
        why = prepare(&f, &f.sources[1], &parsed->priv_secret);
    if (why)
        return why;
    uk_secret_files files = {.config_path = home_of(&f), .on_read = on_read, .context = &f};
    return uk_user_line_fetch(parsed, &files, error);
}
