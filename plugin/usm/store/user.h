/* A user ready for messages, whether from a config line, the host's table or a session. */
#ifndef UK_USER_H
#define UK_USER_H

#include "usm/crypto/keys.h"
#include "usm/config/user_line.h"

/* A master key, a localized key or none. */
typedef struct {
    uk_secret_kind kind;
    uk_span octets;
} uk_key_view;

/* What defines a user, borrowed from wherever it is kept. */
typedef struct {
    uk_span name;
    uk_span engine; /* empty for any engine */
    const uk_auth_protocol *auth;
    const uk_priv_protocol *priv;
    uk_key_view auth_key;
    uk_key_view priv_key;
} uk_user_view;

enum { UK_ADDRESS_SIZE = 48 };

/* What a user has done. Whoever processes messages keeps it up, in units of its own. */
typedef struct {
    uint64_t verified;
    uint64_t served; /* of those, the ones that were no Report */
    uint64_t refused;
    uint32_t last_success;
    uint32_t last_failure;
    char last_failure_source[UK_ADDRESS_SIZE];
} uk_tally;

typedef struct {
    uk_node node;      /* for uk_directory */
    unsigned position; /* there, among users of one name and engine, from 1 */
    uint64_t serial;   /* no two users of a process share one */
    uk_user_view is;   /* points into `storage` */
    uk_keys *recent;   /* its keys at the engine it last served */
    bool auth_is_blank;
    bool priv_is_blank;
    uk_tally tally;
    uint64_t mark; /* free for the owner's use */
    uint8_t storage[UK_NAME_MAX + UK_ENGINE_MAX + 2 * UK_KEY_MAX];
} uk_user;

/* Copies the view. NULL without memory, or if a field is too long. */
uk_user *uk_user_new(const uk_user_view *view);
/* Derives master keys where the line has passphrases. `cache` may be NULL. */
uk_user *uk_user_from_line(const uk_user_line *line, uk_key_cache *cache);
void uk_user_free(uk_user *user);

/*
 * Net-SNMP leaves a master key of zeros where it could not derive one, and goes on to localize it.
 * Anyone can compute such a key, so it is not usable. Where a localized key comes without its
 * engine, that shows only when the user meets one: call this before each use.
 */
void uk_user_meet(uk_user *user, uk_span engine);

/* Whether it has the view's protocols and keys. */
bool uk_user_has_keys(const uk_user *user, const uk_user_view *view);

/* A keyed hash of its name, and of the protocols and keys that `level` uses, at that engine. */
uint64_t uk_user_tag(const uk_user *user, uk_span engine, uk_level level);

/* Whether it has the protocols that the level needs; and also fitting keys for them. */
bool uk_user_supports(const uk_user *user, uk_level level);
bool uk_user_is_usable(const uk_user *user, uk_level level);

/*
 * A reference to the user's keys at `engine`, or NULL on failure. The privacy key
 * may be left for uk_user_add_priv_key(): extending it can cost a megabyte of
 * hashing, which an unauthenticated sender must not be able to order.
 */
uk_keys *uk_user_localize(uk_user *user, uk_span engine);
bool uk_user_add_priv_key(const uk_user *user, uk_keys *keys);

/* Keeps `keys` for the user's next message. Only for keys that have proved themselves. */
void uk_user_remember(uk_user *user, uk_keys *keys);

/* All three steps, for a message that we send. */
uk_keys *uk_user_keys(uk_user *user, uk_span engine, uk_level level);

#endif
