#include "planted.h"

#include <string.h>

bool planted_verify_embedded(const hc_key *key, const uint8_t *msg, size_t len, size_t tag_at,
                             size_t tag_len, size_t required_len)
{
    uint8_t expected[512];

    if (len > sizeof expected || tag_len != required_len) {
        return false;
    }
    memcpy(expected, msg, len);
    if (!hc_sign_embedded(key, expected, len, tag_at, tag_len)) {
        return false;
    }
    for (size_t i = tag_at; i < tag_at + tag_len; i++) {
        if (expected[i] != msg[i]) {
            return false;
        }
    }
    return true;
}
