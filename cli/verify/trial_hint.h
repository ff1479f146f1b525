/* Finds out what a sender did differently, by varying the credentials that were given. */
#ifndef VF_TRIAL_HINT_H
#define VF_TRIAL_HINT_H

#include "credentials/store.h"
#include "usm/message_hint.h"

enum { VF_RECENT_ENGINES = 8, VF_MESSAGE_MAX = 1 << 20 };

typedef struct {
    size_t len;
    uint8_t id[UK_ENGINE_MAX];
} vf_engine_id;

/* Starts zeroed but for `store`. */
typedef struct {
    cred_store *store;
    uk_key_cache master_keys;
    /* Engine IDs that a key might have been localized to by mistake. */
    vf_engine_id recent[VF_RECENT_ENGINES];
    size_t engines_seen;
    uint64_t skipped; /* failures for which not every variation was tried */
    uint8_t plaintext[VF_MESSAGE_MAX];
} vf_doctor;

/* What is known of the failures of one user at one engine. Starts zeroed. */
typedef struct {
    uk_user *fitting; /* the variation that explained the last one */
    bool is_about_privacy;
    size_t mac_len;
    char *hint;
    uint64_t misses;
    bool ruled_out[2]; /* every variation was tried in vain: for authentication, for privacy */
} vf_case;

/* A user with its keys at `engine` kept ready, so that no failure derives them again. Or NULL. */
uk_user *vf_ready_user(vf_doctor *doctor, const uk_user_line *line, uk_span engine);

void vf_drop_privacy(uk_user_line *line);

void vf_note_engine(vf_doctor *doctor, uk_span engine);

/*
 * For a message whose MAC fits none of `given`, or (`is_about_privacy`) that does not
 * decrypt. Returns a hint that the case owns, or NULL if no variation fits.
 */
const char *vf_trial_hint(vf_doctor *doctor, vf_case *known, const uk_message *msg,
                          cred_user *const *given, size_t count, bool is_about_privacy);
void vf_case_clear(vf_case *known);

#endif
