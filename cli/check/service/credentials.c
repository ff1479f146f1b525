#include "credentials.h"

#include "netsnmp/config/file_content.h"
#include "syntax.h"
#include "usm/base/span.h"
#include "usm/config/path.h"

#include <fnmatch.h>
#include <unistd.h>

static const char *id_of(const chk_unit *unit, const char *name)
{
    char folder[PATH_MAX];
    size_t len = (size_t)snprintf(folder, sizeof folder, CHK_CREDENTIALS_ROOT "%s/", unit->name);
    return strncmp(name, folder, len) == 0 ? name + len : name;
}

/* What follows the colon in the last ID:VALUE for this ID, or the ID if it stands alone. */
static const char *value_for(const chk_unit *unit, const char *key, const char *id)
{
    const char *value = NULL;
    size_t len = strlen(id);
    size_t position = 0;
    for (const chk_directive *at; (at = chk_unit_next(unit, key, &position));)
        if (strncmp(at->value, id, len) == 0 && strchr(":", at->value[len]))
            value = at->value[len] && at->value[len + 1] ? at->value + len + 1 : id;
    return value;
}

/* If no store has it, `path` is where it would be looked for first. */
static bool find_in_stores(const char *name, const char *kind, char path[PATH_MAX])
{
    static const char *const roots[] = {"/etc", "/run", "/usr/local/lib", "/usr/lib", "/etc"};
    for (size_t i = 0; i < UK_COUNT(roots); i++) {
        snprintf(path, PATH_MAX, "%s/credstore%s/%s", roots[i], kind, name);
        if (access(path, F_OK) == 0)
            return true;
    }
    return false;
}

/* LoadCredential=ID:FOLDER gives each file of the folder as ID_FILE. */
static bool find_in_folders(const chk_unit *unit, const char *id, char path[PATH_MAX])
{
    size_t position = 0;
    for (const chk_directive *at; (at = chk_unit_next(unit, "LoadCredential", &position));) {
        size_t len = strcspn(at->value, ":");
        if (at->value[len] && strncmp(at->value, id, len) == 0 && id[len] == '_' &&
            snprintf(path, PATH_MAX, "%s/%s", at->value + len + 1, id + len + 1) < PATH_MAX &&
            access(path, F_OK) == 0)
            return true;
    }
    return false;
}

static bool is_imported(const chk_unit *unit, const char *id)
{
    size_t position = 0;
    for (const chk_directive *at; (at = chk_unit_next(unit, "ImportCredential", &position));)
        if (fnmatch(at->value, id, 0) == 0)
            return true;
    return false;
}

chk_credential chk_credential_find(const chk_unit *unit, const char *name, char source[PATH_MAX])
{
    const char *id = id_of(unit, name);
    const char *loaded = value_for(unit, "LoadCredential", id);
    const char *fallback = value_for(unit, "SetCredential", id);
    bool imports = is_imported(unit, id);
    if (strchr(id, '/'))
        return CHK_NO_CREDENTIAL;
    if (loaded && *loaded == '/')
        snprintf(source, PATH_MAX, "%s", loaded);
    else if (loaded)
        find_in_stores(loaded, "", source);
    if (loaded ? !fallback || access(source, F_OK) == 0
               : find_in_folders(unit, id, source) || (imports && find_in_stores(id, "", source)))
        return CHK_CREDENTIAL_IN_FILE;
    if (value_for(unit, "LoadCredentialEncrypted", id) ||
        value_for(unit, "SetCredentialEncrypted", id) ||
        (imports && find_in_stores(id, ".encrypted", source)))
        return CHK_CREDENTIAL_ENCRYPTED;
    if (!fallback)
        return CHK_NO_CREDENTIAL;
    snprintf(source, PATH_MAX, "%s", fallback);
    chk_unescape(source);
    return CHK_CREDENTIAL_IN_UNIT;
}

bool chk_credential_is_stale(const chk_unit *unit, const char *name, const char *source)
{
    char path[PATH_MAX];
    int len = snprintf(path, sizeof path, CHK_CREDENTIALS_ROOT "%s/", unit->name);
    if (access(path, X_OK) != 0)
        return false;
    snprintf(path + len, sizeof path - (size_t)len, "%s", id_of(unit, name));
    host_content given;
    host_content now;
    host_content_read(path, &given);
    bool differs = host_content_read(source, &now) == 0 &&
                   !uk_span_equal(uk_span_of(given.text, given.len), uk_span_of(now.text, now.len));
    host_content_free(&given);
    host_content_free(&now);
    return differs;
}
