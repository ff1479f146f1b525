#include "key_change.h"

#include "usm/crypto/crypto.h"

bool fl_key_change(const uk_auth_protocol *auth, const uint8_t *old_key, const uint8_t *new_key,
                   size_t len, uint8_t *change)
{
    const uk_span random = {change, len};
    uint8_t text[2 * UK_KEY_MAX];
    uint8_t digest[UK_KEY_MAX];
    uk_span temporary = {old_key, len};
    bool ok = len <= UK_KEY_MAX;
    /* A key that is longer than the digest, as for AES-256 under SHA, takes a second round. */
    for (size_t done = 0; ok && done < len;) {
        uk_span_copy(uk_span_copy(text, temporary), random);
        ok = uk_hash(auth, (uk_span){text, temporary.len + len}, digest);
        temporary = (uk_span){digest, auth->key_len};
        for (size_t i = 0; ok && i < auth->key_len && done < len; i++, done++)
            change[len + done] = digest[i] ^ new_key[done];
    }
    hc_wipe(text, sizeof text);
    hc_wipe(digest, sizeof digest);
    return ok;
}
