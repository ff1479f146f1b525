#include "proofs.h"

enum { SLOTS = 1 << 15 };

static uint64_t proved[SLOTS];

static uint8_t *append(uint8_t *out, uk_span field)
{
    *out = (uint8_t)field.len;
    return uk_span_copy(out + 1, field);
}

host_key_tags host_tags_of(const uk_user *user, uk_span engine)
{
    const uk_user_view *is = &user->is;
    uint8_t fields[6 + UK_ENGINE_MAX + UK_NAME_MAX + 2 * UK_KEY_MAX];
    uint8_t *end = append(append(append(fields, engine), is->name), is->auth_key.octets);
    *end++ = (uint8_t)(is->auth - uk_auth_protocols);
    host_key_tags tags = {.auth = uk_table_hash((uk_span){fields, (size_t)(end - fields)})};

    end = append(end, is->priv_key.octets);
    *end++ = is->priv ? (uint8_t)(is->priv - uk_priv_protocols) : UK_PRIV_COUNT;
    tags.priv = uk_table_hash((uk_span){fields, (size_t)(end - fields)});
    hc_wipe(fields, sizeof fields);
    return tags;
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
