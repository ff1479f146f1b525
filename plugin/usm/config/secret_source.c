#include "secret_source.h"

#include "path.h"
#include "usm/base/text.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static const char bom[] = UK_BOM;

/* One octet more than a byte-order mark, the longest passphrase and CR LF. */
enum { BOM_LEN = sizeof bom - 1, CONTENT_SIZE = BOM_LEN + UK_PASSPHRASE_MAX + 3 };
enum { SHOWN_SIZE = UK_SOURCE_ERROR_SIZE / 3 };

static uk_span without_last(uk_span text, char c)
{
    text.len -= text.len > 0 && text.data[text.len - 1] == (uint8_t)c;
    return text;
}

static const char *decode_key(uk_secret *secret, uk_span text)
{
    char padded[UK_PASSPHRASE_MAX + 1] = "";
    char word[UK_PASSPHRASE_MAX + 1];
    const char *rest = padded;
    memcpy(padded, text.data, text.len);
    secret->source = UK_AT_HAND;
    bool ok = !uk_next_word(&rest, word) &&
              uk_unhex(word, secret->octets, UK_KEY_MAX, &secret->len) &&
              !rest[strspn(rest, " \t")];
    hc_wipe(padded, sizeof padded);
    hc_wipe(word, sizeof word);
    return ok ? NULL : "it is not a key of at most 64 octets, as pairs of hex digits";
}

const char *uk_secret_decode(uk_secret *secret, uk_span content)
{
    if (content.len >= BOM_LEN && memcmp(content.data, bom, BOM_LEN) == 0)
        content = (uk_span){content.data + BOM_LEN, content.len - BOM_LEN};
    content = without_last(without_last(content, '\n'), '\r');
    if (content.len == 0)
        return "it is empty";
    if (content.len > UK_PASSPHRASE_MAX)
        return "it is longer than 1023 characters";
    if (memchr(content.data, '\0', content.len))
        return "it is not text, or is UTF-16; save it as UTF-8";
    if (memchr(content.data, '\n', content.len) || memchr(content.data, '\r', content.len))
        return "it has more than one line";
    if (secret->kind != UK_PASSPHRASE)
        return decode_key(secret, content);
    uk_secret_set(secret, UK_PASSPHRASE, content);
    return NULL;
}

/* One secret of a line, on its way from its source. */
typedef struct {
    uk_user_line *line;
    uk_secret *secret;
    const uk_secret_files *files;
    char *error;
    char name[UK_PASSPHRASE_MAX + 1];
} errand;

static const char *blame(const errand *e, const char *flag, const char *source, const char *why)
{
    char shown[SHOWN_SIZE];
    if (!why)
        return NULL;
    snprintf(e->error, UK_SOURCE_ERROR_SIZE, "%s %s: %s", flag,
             uk_escape(uk_span_of_text(source), shown, sizeof shown), why);
    return e->error;
}

static const char *take(const errand *e, uk_span content)
{
    const char *why = uk_secret_decode(e->secret, content);
    return why ? why : uk_user_line_check_secret(e->line, e->secret);
}

static const char *fetch_variable(const errand *e)
{
    static const char allowed[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";
    const char *value = getenv(e->name);
    /* What is no name may be the value, which a shell has put there. */
    if (!value && e->name[strspn(e->name, allowed)])
        return "-env takes a variable's name, of letters, digits and _, with no $";
    return blame(e, "-env", e->name, value ? take(e, uk_span_of_text(value)) : "it is not set");
}

/* Returns 0 or an errno. A pipe is read, but one that nobody writes to is not waited for. */
static int read_start(const char *path, uint8_t content[CONTENT_SIZE], size_t *len)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    if (fd < 0)
        return errno;
    fcntl(fd, F_SETFL, 0);
    ssize_t count = 0;
    do {
        count = read(fd, content + *len, CONTENT_SIZE - *len);
        *len += count > 0 ? (size_t)count : 0;
    } while (count > 0 || (count < 0 && errno == EINTR));
    int failure = count < 0 ? errno : 0;
    close(fd);
    return failure;
}

/* Sets `*elsewhere` unless the file is known to be at this path. */
static const char *fetch_path(const errand *e, const char *path, bool *elsewhere)
{
    const uk_secret_files *files = e->files;
    uint8_t content[CONTENT_SIZE];
    size_t len = 0;
    int failure = read_start(path, content, &len);
    const char *why = failure ? strerror(failure) : take(e, (uk_span){content, len});
    hc_wipe(content, sizeof content);

    if (!why && files->on_read)
        files->on_read(files, path, e->secret);
    if (failure && !uk_path_is_absent(failure) && failure != EISDIR && files->on_unreadable &&
        files->on_unreadable(files, path, failure, e->secret))
        why = NULL;
    *elsewhere = why && failure && access(path, F_OK) != 0;
    return blame(e, "-f", path, why);
}

static const char *fetch_file(const errand *e)
{
    const char *credentials = getenv("CREDENTIALS_DIRECTORY");
    bool has_two_places = credentials && *credentials && e->name[0] != '/';
    bool elsewhere = true;
    const char *error = NULL;
    char path[PATH_MAX];
    if (has_two_places && snprintf(path, sizeof path, "%s/%s", credentials, e->name) < PATH_MAX)
        error = fetch_path(e, path, &elsewhere);
    if (!elsewhere)
        return error;
    if (!uk_path_beside(e->files->config_path, e->name, path))
        return blame(e, "-f", e->name, strerror(ENAMETOOLONG));

    error = fetch_path(e, path, &elsewhere);
    if (elsewhere && has_two_places) {
        size_t len = strlen(e->error);
        snprintf(e->error + len, UK_SOURCE_ERROR_SIZE - len,
                 "; nor could it be read from $CREDENTIALS_DIRECTORY");
    }
    return error;
}

static const char *fetch(uk_user_line *line, uk_secret *secret, const uk_secret_files *files,
                         char *error)
{
    if (secret->source == UK_AT_HAND)
        return NULL;
    errand e = {line, secret, files, error, ""};
    memcpy(e.name, secret->octets, secret->len);
    return secret->source == UK_IN_FILE ? fetch_file(&e) : fetch_variable(&e);
}

const char *uk_user_line_fetch(uk_user_line *line, const uk_secret_files *files,
                               char error[UK_SOURCE_ERROR_SIZE])
{
    const char *why = fetch(line, &line->auth_secret, files, error);
    if (line->priv_secret_omitted)
        line->priv_secret = line->auth_secret;
    why = why ? why : fetch(line, &line->priv_secret, files, error);
    return why ? why : uk_user_line_check(line);
}
