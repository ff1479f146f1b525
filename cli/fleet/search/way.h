/* The ways to use the credentials that were given. None brings in another secret. */
#ifndef FL_WAY_H
#define FL_WAY_H

#include "usm/config/policy.h"

/* The most credentials that one search considers. */
enum { FL_USERS_MAX = 64 };

/* As it was written down. A protocol that was left out is only a stand-in. */
typedef struct {
    uk_user_view is;
    bool auth_left_out;
    bool priv_left_out;
    size_t position; /* among all that were given */
} fl_user;

/* What the device has shown of a way's authentication key, and then of the rest. */
typedef enum {
    FL_KEY_UNTRIED,
    FL_KEY_UNLIKELY, /* another key of this name seems right */
    FL_KEY_NO_USER,
    FL_KEY_ODD_REPORT,
    FL_KEY_WRONG,
    FL_KEY_IGNORED,
    FL_KEY_HIDDEN, /* the device answers only what it can both verify and decrypt */
    FL_KEY_LIKELY, /* by an unsigned Report of a check that follows the MAC's */
    FL_KEY_RIGHT,
} fl_key_state;

typedef enum {
    FL_OPEN,
    FL_NEEDLESS,
    FL_WRONG_CIPHER,
    FL_OUT_OF_TIME,
    FL_SILENT_IN_CONTEXT, /* but not in the default one */
    FL_DENIED,
    FL_READ,
} fl_end;

typedef struct {
    const fl_user *user;
    const uk_auth_protocol *auth;
    const uk_priv_protocol *priv;
    /* Whether each protocol takes the secret that was given for the other. */
    bool auth_is_swapped;
    bool priv_is_swapped;
    uint8_t auth_rank; /* 0 is the likeliest */
    uint8_t priv_rank;

    enum { FL_NAME_UNCHECKED, FL_NAME_IN_DOUBT, FL_NAME_KNOWN } name;
    fl_key_state key;
    fl_end end;
    bool refuses_level[UK_AUTH_PRIV + 1];
    uint8_t key_tries; /* unanswered, of either kind */
    uint8_t tries;
    uint8_t silences; /* to whatever was sent with just this way */
    unsigned turn;    /* of its first use, from 1 */
} fl_way;

/* A protocol that was kept out, or NULL, and the reason as a clause. */
typedef struct {
    const uk_protocol_id *protocol;
    const char *reason;
} fl_ban;

/* Starts zeroed. */
typedef struct {
    fl_way *all;
    size_t count;
    /* The first of each kind, and one that was even given. */
    fl_ban auth_ban;
    fl_ban priv_ban;
    fl_ban ban_as_given;
} fl_ways;

/* Adds the user as given and, if `may_vary`, with other protocols and its secrets swapped. */
void fl_ways_add(fl_ways *ways, const fl_user *user, bool may_vary, const uk_policy *policy);
void fl_ways_clear(fl_ways *ways);

/* Its keys may be passphrases. */
uk_user_view fl_way_view(const fl_way *way);
/* NULL if OpenSSL refuses the hash. */
uk_user *fl_way_user(const fl_way *way, uk_key_cache *cache);
uk_level fl_way_level(const fl_way *way);

/* Whether it contradicts nothing that was given; and whether it also guesses nothing. */
bool fl_way_agrees(const fl_way *way);
bool fl_way_is_given(const fl_way *way);

bool fl_same_name(const fl_way *a, const fl_way *b);
bool fl_same_auth(const fl_way *a, const fl_way *b);
bool fl_same_secret(uk_key_view a, uk_key_view b);

#endif
