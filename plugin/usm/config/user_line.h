/*
 * A user as someone writes it down, in the syntax of createUser and usmkitUser:
 *
 *     [-M] [-e ENGINEID] NAME [AUTH SECRET [PRIV [SECRET]]]
 *
 * A SECRET is a passphrase, `-m MASTERKEY` or `-l LOCALIZEDKEY`. Privacy without
 * a secret takes the authentication secret. In usmkitUser alone, `-f FILE` or
 * `-env NAME` may stand for the passphrase or the key: see secret_source.h.
 */
#ifndef UK_USER_LINE_H
#define UK_USER_LINE_H

#include "usm/crypto/kdf.h"
#include "usm/message.h"

typedef enum { UK_NO_SECRET, UK_PASSPHRASE, UK_MASTER_KEY, UK_LOCALIZED_KEY } uk_secret_kind;

typedef enum { UK_AT_HAND, UK_IN_FILE, UK_IN_ENVIRONMENT } uk_secret_source;

typedef struct {
    uk_secret_kind kind;
    uk_secret_source source; /* unless it is at hand, the octets are the source's name */
    size_t len;
    uint8_t octets[UK_PASSPHRASE_MAX];
} uk_secret;

/* Holds secrets: hc_wipe() it when done. */
typedef struct {
    char name[UK_NAME_MAX + 1];
    uint8_t engine[UK_ENGINE_MAX];
    size_t engine_len;            /* 0 for any engine */
    const uk_auth_protocol *auth; /* NULL for none */
    const uk_priv_protocol *priv;
    uk_secret auth_secret;
    uk_secret priv_secret;
    bool priv_secret_omitted; /* so priv_secret is a copy of auth_secret */
    bool keep_master_key;     /* -M, which only the host acts on */
    bool may_be_short;        /* passphrases of 1 to 7 characters pass; never set in the module */
} uk_user_line;

/* False, with the secret untouched, if there are too many octets. */
bool uk_secret_set(uk_secret *secret, uk_secret_kind kind, uk_span octets);

/* Replaces each passphrase by its master key. `cache` may be NULL. */
bool uk_secret_derive(uk_secret *secret, const uk_auth_protocol *auth, uk_key_cache *cache);
bool uk_user_line_derive(uk_user_line *line, uk_key_cache *cache);

/*
 * Calls that read text return NULL, or a fixed sentence on what is wrong. It
 * never quotes the text, since any word may be a misplaced secret.
 */

/* Reads what follows createUser, and checks it. */
const char *uk_user_line_parse(const char *text, uk_user_line *line);

/* Reads what follows usmkitUser. It opens nothing: uk_user_line_fetch() must follow. */
const char *uk_user_line_parse_own(const char *text, uk_user_line *line);

/* Either of those two. UK_LINE_MAY_BE_SHORT sets `may_be_short`, which fetching heeds too. */
enum { UK_LINE_OWN = 1, UK_LINE_MAY_BE_SHORT = 2 };
const char *uk_user_line_parse_as(const char *text, unsigned flags, uk_user_line *line);

/*
 * Why a passphrase in what follows either token may not be what it looks like, and how to write
 * it; or NULL. The line need not parse. A passphrase in double quotes, with a backslash before
 * each backslash and double quote of its own, is never doubted.
 */
const char *uk_user_line_doubt(const char *text);

/* Checks that the secrets suit the protocols: both, or the line's auth_secret or priv_secret. */
const char *uk_user_line_check(const uk_user_line *line);
const char *uk_user_line_check_secret(const uk_user_line *line, const uk_secret *secret);

#define UK_WHITE_SPACE " \t\r\n\v\f"

/*
 * Takes one word off `*text` as Net-SNMP does: quoted with ' or ", or up to white
 * space; a backslash protects the next character; # where a word would start ends
 * the line. `word` is empty at the end of the line.
 */
const char *uk_next_word(const char **text, char word[UK_PASSPHRASE_MAX + 1]);

enum { UK_USER_LINE_SIZE = 640 };

/* Writes a line that holds only keys, without its token, in a form Net-SNMP reads back. */
void uk_user_line_format(const uk_user_line *line, char out[UK_USER_LINE_SIZE]);

#endif
