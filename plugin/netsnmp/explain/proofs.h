/*
 * Which keys have worked at which engine. Many pollers open a session for each poll, so
 * this outlives them. It is of fixed size, and may forget. Call with the lock held.
 */
#ifndef HOST_PROOFS_H
#define HOST_PROOFS_H

#include "usm/store/user.h"

/* Keyed hashes of a user's keys at an engine: up to authNoPriv, and up to authPriv. */
typedef struct {
    uint64_t auth;
    uint64_t priv;
} host_key_tags;

host_key_tags host_tags_of(const uk_user *user, uk_span engine);

/* The highest level at which they have worked, or else UK_NO_AUTH. */
uk_level host_proved_level(host_key_tags tags);
void host_note_proof(host_key_tags tags, uk_level level);

#endif
