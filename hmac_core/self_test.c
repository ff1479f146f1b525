/* Known answers, for a caller to check before it trusts the active kernel. */
#include "internal.h"

/* Test case 2 of RFC 2202 and RFC 4231. */
static const char secret[] = "Jefe";
static const char text[] = "what do ya want for nothing?";
static const char *const answers[HC_ALG_COUNT] = {
    [HC_MD5] = "\x75\x0c\x78\x3e\x6a\xb0\xb5\x03\xea\xa8\x6e\x31\x0a\x5d\xb7\x38",
    [HC_SHA1] = "\xef\xfc\xdf\x6a\xe5\xeb\x2f\xa2\xd2\x74\x16\xd5\xf1\x84\xdf\x9c"
                "\x25\x9a\x7c\x79",
    [HC_SHA224] = "\xa3\x0e\x01\x09\x8b\xc6\xdb\xbf\x45\x69\x0f\x3a\x7e\x9e\x6d\x0f"
                  "\x8b\xbe\xa2\xa3\x9e\x61\x48\x00\x8f\xd0\x5e\x44",
    [HC_SHA256] = "\x5b\xdc\xc1\x46\xbf\x60\x75\x4e\x6a\x04\x24\x26\x08\x95\x75\xc7"
                  "\x5a\x00\x3f\x08\x9d\x27\x39\x83\x9d\xec\x58\xb9\x64\xec\x38\x43",
    [HC_SHA384] = "\xaf\x45\xd2\xe3\x76\x48\x40\x31\x61\x7f\x78\xd2\xb5\x8a\x6b\x1b"
                  "\x9c\x7e\xf4\x64\xf5\xa0\x1b\x47\xe4\x2e\xc3\x73\x63\x22\x44\x5e"
                  "\x8e\x22\x40\xca\x5e\x69\xe2\xc7\x8b\x32\x39\xec\xfa\xb2\x16\x49",
    [HC_SHA512] = "\x16\x4b\x7a\x7b\xfc\xf8\x19\xe2\xe3\x95\xfb\xe7\x3b\x56\xe0\xa3"
                  "\x87\xbd\x64\x22\x2e\x83\x1f\xd6\x10\x27\x0c\xd7\xea\x25\x05\x54"
                  "\x97\x58\xbf\x75\xc0\x5a\x99\x4a\x6d\x03\x4f\x65\xf8\xf0\xe6\xfd"
                  "\xca\xea\xb1\xa3\x4d\x4a\x6b\x4b\x63\x6e\x07\x0a\x38\xbc\xe7\x37",
};

static bool known_answer_holds(const hc_key *key)
{
    const size_t tag_len = hc_digest_len(key->alg);
    uint8_t tag[HC_MAX_DIGEST];

    memcpy(tag, answers[key->alg], tag_len);
    if (!hc_verify(key, text, sizeof text - 1, tag, tag_len, tag_len)) {
        return false;
    }
    tag[tag_len - 1] ^= 1;
    return !hc_verify(key, text, sizeof text - 1, tag, tag_len, tag_len);
}

/* Embedded tags and runs of blocks take paths that the short known answer does not. */
static bool embedded_agrees_with_streaming(const hc_key *key)
{
    enum { TAG_AT = 59 };
    const size_t tag_len = hc_min_tag_len(key->alg);
    uint8_t msg[3 * HC_MAX_BLOCK - 5];
    hc_hmac_ctx ctx;

    for (size_t i = 0; i < sizeof msg; i++) {
        msg[i] = (uint8_t)i;
    }
    memset(msg + TAG_AT, 0, tag_len);
    hc_hmac_init(&ctx, key);
    hc_hmac_update(&ctx, msg, sizeof msg);
    if (!hc_hmac_final(&ctx, msg + TAG_AT, tag_len) ||
        !hc_verify_embedded(key, msg, sizeof msg, TAG_AT, tag_len, tag_len)) {
        return false;
    }
    msg[sizeof msg - 1] ^= 1;
    return !hc_verify_embedded(key, msg, sizeof msg, TAG_AT, tag_len, tag_len);
}

bool hc_self_test(void)
{
    for (unsigned alg = 0; alg < HC_ALG_COUNT; alg++) {
        hc_key key;

        if (!hc_key_init(&key, (hc_alg)alg, secret, sizeof secret - 1) ||
            !known_answer_holds(&key) || !embedded_agrees_with_streaming(&key)) {
            return false;
        }
    }
    return true;
}
