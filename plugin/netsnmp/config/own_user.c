#include "own_user.h"

#include "create_user.h"
#include "kept.h"
#include "sources.h"
#include "tokens.h"
#include "user_parser.h"
#include "usm/base/text.h"

enum { ROLE_SIZE = 32 };

typedef struct {
    uk_user_line line;
    host_own_user *added;
} reading;

/* A passphrase is kept as its master key, which depends on the protocol. */
static const char *role_of(const reading *r, const uk_secret *secret, char role[ROLE_SIZE])
{
    snprintf(role, ROLE_SIZE, "-f %s %d", r->line.auth->id.name, (int)secret->kind);
    return role;
}

static void keep_secret(const uk_secret_files *files, const char *path, uk_secret *secret)
{
    reading *r = files->context;
    char role[ROLE_SIZE];
    host_kept *kept = host_kept_start(path, role_of(r, secret, role), &r->added->no_memory);
    if (!kept || !uk_secret_derive(secret, r->line.auth, &host_key_cache))
        return;
    char key[UK_HEX_SIZE(UK_KEY_MAX)];
    uk_hex((uk_span){secret->octets, secret->len}, key, sizeof key);
    if (!host_kept_add(kept, &(host_line){.type = "", .token = "", .text = key}))
        r->added->no_memory = true;
    hc_wipe(key, sizeof key);
}

static bool recall_secret(const uk_secret_files *files, const char *path, int failure,
                          uk_secret *secret)
{
    reading *r = files->context;
    char role[ROLE_SIZE];
    const host_kept *before = host_kept_before(path, role_of(r, secret, role));
    if (!before || !before->first)
        return false;
    host_kept *kept = host_kept_start(path, role, &r->added->no_memory);
    r->added->no_memory |= kept && !host_kept_add(kept, &before->first->line);
    char shown[HOST_PLACE_SIZE];
    if (kept && !host_path_is_credential(path))
        snmp_log(LOG_WARNING, "usmkit: %s is no longer readable (%s); its secret holds as it was\n",
                 host_show_path(path, shown), strerror(failure));
    secret->kind = secret->kind == UK_PASSPHRASE ? UK_MASTER_KEY : secret->kind;
    return !uk_secret_decode(secret, uk_span_of_text(before->first->line.text));
}

static const char *add(uk_directory *directory, const char *text, const uk_secret_files *files)
{
    reading *r = files->context;
    uk_user_line *line = &r->line;
    const char *error = uk_user_line_parse_own(text, line);
    if (error)
        return error;
    bool names_source =
        line->auth_secret.source != UK_AT_HAND || line->priv_secret.source != UK_AT_HAND;
    r->added->text_to_keep = names_source ? text : NULL;
    error = uk_user_line_fetch(line, files, r->added->error);
    if (error)
        return error;

    uk_user_line_derive(line, &host_key_cache); /* if this fails, so does the next call */
    error = host_add_own_user(directory, line, NULL, &r->added->user);
    if (!error && !names_source) {
        uk_user_line_format(line, r->added->with_keys);
        r->added->text_to_keep = r->added->with_keys;
    }
    return error;
}

const char *host_own_user_add(uk_directory *directory, const char *text, const char *config_path,
                              bool keeps, host_own_user *added)
{
    reading r = {.added = added};
    uk_secret_files files = {config_path, keeps ? keep_secret : NULL, keeps ? recall_secret : NULL,
                             &r};
    *added = (host_own_user){0};
    const char *error = add(directory, text, &files);
    hc_wipe(&r, sizeof r);
    return error;
}

/* In the form of the host's own warnings. */
void host_warn_of_quoting(const host_line *line)
{
    bool creates = strcasecmp(line->token, "createUser") == 0;
    const char *token = creates ? "createUser" : HOST_USER_TOKEN;
    const char *doubt =
        creates || host_is_user_token(line->token) ? uk_user_line_doubt(line->text) : NULL;
    char shown[HOST_PLACE_SIZE];
    if (doubt && line->file->path[0])
        snmp_log(LOG_WARNING, "%s: line %lu: Warning: %s: %s\n",
                 host_show_path(line->file->path, shown), line->number, token, doubt);
    else if (doubt)
        snmp_log(LOG_WARNING, "usmkit: Warning: --%s: %s\n", token, doubt);
}
