#include "user_parser.h"

#include <ctype.h>
#include <strings.h>

/* An OID in usmUserTable has 12 arcs and two lengths besides the engine ID and the name. */
enum { INDEX_MAX = MAX_OID_LEN - 14 };
/* The host saves a user through a buffer of 4,096 characters, and checks no length. */
enum { SAVED_LINE_ROOM = 4000, ARC_WIDTH = sizeof ".4294967295" - 1, KEY_CHANGE_MAX = 512 };

static const char garbled[] = "the line is cut short or garbled";

bool host_token_makes_user(const char *token)
{
    return strcasecmp(token, "createUser") == 0 || strcasecmp(token, "usmUser") == 0;
}

bool host_token_sets_key(const char *token)
{
    return strncasecmp(token, "userSet", strlen("userSet")) == 0;
}

/* Before 5.9.5 the host looks at what follows the protocol, even if nothing does. */
static bool ends_at_protocol(const char *text)
{
    char word[sizeof "-e" + 1];
    text = copy_nword_const(text, word, sizeof word);
    if (strcmp(word, "-M") == 0)
        text = copy_nword_const(text, word, sizeof word);
    if (strcmp(word, "-e") == 0)
        text = copy_nword_const(copy_nword_const(text, word, sizeof word), word, sizeof word);
    bool ends = text && !copy_nword_const(text, word, sizeof word);
    hc_wipe(word, sizeof word);
    return ends;
}

/* The host takes any word that starts with "default" for that keyword, even a passphrase. */
static bool host_reads_as_we_do(const char *text, const uk_user_line *line)
{
    return line->auth && !strstr(text, "default");
}

/* Hands the host the same line with master keys for passphrases; any doubtful line, as it is. */
static struct usmUser *parse_create_user(host_line_parser *stock, const char *token, char *text,
                                         uk_key_cache *cache)
{
    uk_user_line line;
    char with_keys[UK_USER_LINE_SIZE];
    if (cache && !uk_user_line_parse(text, &line) && host_reads_as_we_do(text, &line) &&
        uk_user_line_derive(&line, cache)) {
        uk_user_line_format(&line, with_keys);
        text = with_keys;
    }
    struct usmUser *user = host_list_catch_user(stock, token, text);
    hc_wipe(&line, sizeof line);
    hc_wipe(with_keys, sizeof with_keys);
    return user;
}

/* What would crash the host later, as it sorts, serves or saves its users. */
static const char *flaw_of(const struct usmUser *user)
{
    if (!user->name || !user->secName || !user->authProtocol || !user->privProtocol)
        return garbled;
    size_t index = user->engineIDLen + strlen(user->name);
    size_t octets = index + strlen(user->secName) + user->authKeyLen + user->privKeyLen +
                    user->userPublicStringLen;
    size_t arcs = user->cloneFromLen + user->authProtocolLen + user->privProtocolLen;
    if (index > INDEX_MAX)
        return "the name or the engine ID is too long; each has at most 32 octets";
    return 2 * octets + ARC_WIDTH * arcs > SAVED_LINE_ROOM ? "a field is too long" : NULL;
}

struct usmUser *host_user_parse(host_line_parser *stock, const char *token, const char *text,
                                uk_key_cache *cache, const char **error)
{
    bool creates = strcasecmp(token, "createUser") == 0;
    *error = creates && ends_at_protocol(text)
                 ? "one word follows the name; give a protocol and its passphrase, or for "
                   "noAuthNoPriv the name alone"
             : !creates && !skip_token_const(text) ? garbled
                                                   : NULL;
    if (*error)
        return NULL;
    char *unchanged = (char *)text; /* the host's parsers only read it */
    struct usmUser *user = creates ? parse_create_user(stock, token, unchanged, cache)
                                   : host_list_catch_user(stock, token, unchanged);
    *error = user ? flaw_of(user) : creates ? NULL : garbled;
    return *error ? usm_free_user(user) : user;
}

/* On a bad digit the host keeps the new, shorter buffer with the old length. */
const char *host_key_change_flaw(const char *token, const char *text)
{
    static const char ends[] = " \t\r\v\f";
    if (!strcasestr(token, "LocalKey"))
        return NULL;
    for (const char *hex = text; *hex && (hex = strcasestr(hex + 1, "0x")) != NULL;) {
        size_t len = strcspn(hex + 2, ends);
        if (strspn(hex + 2, "0123456789abcdefABCDEF") != len && !isalnum((unsigned char)hex[-1]))
            return "a key or engine ID is not valid hex";
    }
    return strlen(text) > KEY_CHANGE_MAX ? "a field is too long" : NULL;
}

const char *host_add_own_user(uk_directory *directory, const uk_user_line *line,
                              uk_key_cache *cache, uk_user **added)
{
    uk_user *user = uk_user_from_line(line, cache);
    if (!user)
        return "the keys could not be derived; OpenSSL may not offer this protocol";
    if (!uk_directory_add(directory, user)) {
        uk_user_free(user);
        return "at most 8 lines may share a name and an engine; this one is ignored";
    }
    *added = user;
    return NULL;
}

/* The start of a key settles its extension, which may cost a megabyte of hashing. */
static bool starts_alike(const uk_user_view *hosted, uk_span theirs, uk_key_view ours)
{
    uint8_t localized[UK_KEY_MAX];
    uk_span key = ours.octets;
    if (ours.kind == UK_MASTER_KEY) {
        bool ok = uk_localize_key(hosted->auth, key.data, hosted->engine, localized);
        key = (uk_span){localized, ok ? hosted->auth->key_len : 0};
    }
    size_t len = key.len < theirs.len ? key.len : theirs.len;
    bool alike = len > 0 && hc_equal(key.data, theirs.data, len);
    hc_wipe(localized, sizeof localized);
    return alike;
}

bool host_user_has_keys_of(const uk_user_view *hosted, const uk_user *line)
{
    return hosted->auth && hosted->auth == line->is.auth && hosted->priv == line->is.priv &&
           starts_alike(hosted, hosted->auth_key.octets, line->is.auth_key) &&
           (!hosted->priv || starts_alike(hosted, hosted->priv_key.octets, line->is.priv_key));
}
