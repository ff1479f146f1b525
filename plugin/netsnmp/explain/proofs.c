#include "proofs.h"

enum { SLOTS = 1 << 15 };

static uint64_t proved[SLOTS];

host_key_tags host_tags_of(const uk_user *user, uk_span engine)
{
    return (host_key_tags){uk_user_tag(user, engine, UK_AUTH),
                           uk_user_tag(user, engine, UK_AUTH_PRIV)};
}

uk_level host_proved_level(host_key_tags tags)
{
    return proved[tags.priv % SLOTS] == tags.priv   ? UK_AUTH_PRIV
           : proved[tags.auth % SLOTS] == tags.auth ? UK_AUTH
                                                    : UK_NO_AUTH;
}

void host_note_proof(host_key_tags tags, uk_level level)
{
    proved[tags.auth % SLOTS] = tags.auth;
    if (level == UK_AUTH_PRIV)
        proved[tags.priv % SLOTS] = tags.priv;
}
