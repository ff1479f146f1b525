/* Users as they were written down. No key is derived until a message needs it. */
#ifndef CRED_STORE_H
#define CRED_STORE_H

#include "base/map.h"
#include "usm/store/directory.h"

enum { CRED_USERS_MAX = 1000000 };

typedef struct cred_user {
    struct cred_user *next;  /* with the same name and engine */
    struct cred_user *later; /* the next that was given */
    uk_user_view is;         /* its keys may be passphrases */
    /* Whether a protocol in `is` is only a stand-in, since none was named. */
    bool auth_left_out;
    bool priv_left_out;
    /* Free for whoever diagnoses this user's failures. */
    int64_t effort;
    size_t last_fit;
    uint8_t storage[];
} cred_user;

/* Starts zeroed. */
typedef struct {
    cli_map by_engine;
    cli_map by_name;
    size_t count;
    cred_user *first;
    cred_user *last;
} cred_store;

/* NULL, or a fixed sentence on what is wrong. A user who is there already is no error. */
const char *cred_add(cred_store *store, const uk_user_line *line);
/* The first user for exactly this engine; an empty one means "for any engine". */
cred_user *cred_find(cred_store *store, uk_span name, uk_span engine);
/* The first user of this name in any letter case, for whatever engine. */
cred_user *cred_find_similar(cred_store *store, uk_span name);
/* Writes the user out again. The line holds secrets. */
void cred_to_line(const cred_user *user, uk_user_line *line);
void cred_clear(cred_store *store);

enum { CRED_KEY_SIZE = 1 + UK_NAME_MAX + UK_ENGINE_MAX };

/* A map key for a name and an engine ID of lawful lengths. */
uk_span cred_key(uk_span name, uk_span engine, uint8_t key[CRED_KEY_SIZE]);

/* Saves making the key. */
static inline bool cred_key_is(uk_span key, uk_span name, uk_span engine)
{
    return key.len == 1 + name.len + engine.len && key.data[0] == name.len &&
           uk_span_equal((uk_span){key.data + 1 + name.len, engine.len}, engine) &&
           uk_span_equal((uk_span){key.data + 1, name.len}, name);
}

#endif
