#include "vectors.h"

#include <stdio.h>
#include <string.h>

const uint8_t test_secret[] = "Zq7#kV0p!x2Lm9@cR4&tY6^bN1*dF8(gH3)jS5_wE+uI=oA[eK]nM{vB}yT<iU>l";

const char *const test_alg_name[HC_ALG_COUNT] = {"MD5",     "SHA",     "SHA-224",
                                                 "SHA-256", "SHA-384", "SHA-512"};
const size_t test_tag_len[HC_ALG_COUNT] = {12, 12, 16, 24, 32, 48};

/* `text`, `times` times over. */
typedef struct {
    const char *text;
    size_t times;
} repeated;

static const struct {
    const char *source;
    repeated key, data;
    const char *tags[HC_ALG_COUNT];
} published[] = {
    {"RFC 2202 case 1, RFC 2104 appendix",
     {"\x0b", 16},
     {"Hi There", 1},
     {[HC_MD5] = "9294727a3638bb1c13f48ef8158bfc9d"}},
    {"RFC 2202 case 1",
     {"\x0b", 20},
     {"Hi There", 1},
     {[HC_SHA1] = "b617318655057264e28bc0b6fb378c8ef146be00"}},
    {"RFC 2202 case 2, RFC 2104 appendix",
     {"Jefe", 1},
     {"what do ya want for nothing?", 1},
     {[HC_MD5] = "750c783e6ab0b503eaa86e310a5db738",
      [HC_SHA1] = "effcdf6ae5eb2fa2d27416d5f184df9c259a7c79"}},
    {"RFC 2202 case 3, RFC 2104 appendix",
     {"\xaa", 16},
     {"\xdd", 50},
     {[HC_MD5] = "56be34521d144c88dbb8c733f0e8b3f6"}},
    {"RFC 2202 case 3",
     {"\xaa", 20},
     {"\xdd", 50},
     {[HC_SHA1] = "125d7342b9ac11cd91a39af48aa17b4f63f175d3"}},
    {"RFC 2202 case 4",
     {"\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17"
      "\x18\x19",
      1},
     {"\xcd", 50},
     {[HC_MD5] = "697eaf0aca3a3aea3a75164746ffaa79",
      [HC_SHA1] = "4c9007f4026250c6bc8414f9bf50c86c2d7235da"}},
    {"RFC 2202 case 5",
     {"\x0c", 16},
     {"Test With Truncation", 1},
     {[HC_MD5] = "56461ef2342edc00f9bab995690efd4c"}},
    {"RFC 2202 case 5",
     {"\x0c", 20},
     {"Test With Truncation", 1},
     {[HC_SHA1] = "4c1a03424b55e07fe7f27be1d58bb9324a9a5a04"}},
    {"RFC 2202 case 6",
     {"\xaa", 80},
     {"Test Using Larger Than Block-Size Key - Hash Key First", 1},
     {[HC_MD5] = "6b1ab7fe4bd7bf8f0b62e6ce61b9d0cd",
      [HC_SHA1] = "aa4ae5e15272d00e95705637ce8a3b55ed402112"}},
    {"RFC 2202 case 7",
     {"\xaa", 80},
     {"Test Using Larger Than Block-Size Key and Larger Than One Block-Size Data", 1},
     {[HC_MD5] = "6f630fad67cda0ee1fb1f562db3aa53e",
      [HC_SHA1] = "e8e99d0f45237d786d6bbaa7965c7808bbff1a91"}},
    {"RFC 4231 case 1",
     {"\x0b", 20},
     {"Hi There", 1},
     {[HC_SHA224] = "896fb1128abbdf196832107cd49df33f47b4b1169912ba4f53684b22",
      [HC_SHA256] = "b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7",
      [HC_SHA384] = "afd03944d84895626b0825f4ab46907f15f9dadbe4101ec682aa034c7cebc59cfaea9ea9076ede"
                    "7f4af152e8b2fa9cb6",
      [HC_SHA512] = "87aa7cdea5ef619d4ff0b4241a1d6cb02379f4e2ce4ec2787ad0b30545e17cdedaa833b7d6b8a7"
                    "02038b274eaea3f4e4be9d914eeb61f1702e696c203a126854"}},
    {"RFC 4231 case 2",
     {"Jefe", 1},
     {"what do ya want for nothing?", 1},
     {[HC_SHA224] = "a30e01098bc6dbbf45690f3a7e9e6d0f8bbea2a39e6148008fd05e44",
      [HC_SHA256] = "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843",
      [HC_SHA384] = "af45d2e376484031617f78d2b58a6b1b9c7ef464f5a01b47e42ec3736322445e8e2240ca5e69e2"
                    "c78b3239ecfab21649",
      [HC_SHA512] = "164b7a7bfcf819e2e395fbe73b56e0a387bd64222e831fd610270cd7ea2505549758bf75c05a99"
                    "4a6d034f65f8f0e6fdcaeab1a34d4a6b4b636e070a38bce737"}},
    {"RFC 4231 case 3",
     {"\xaa", 20},
     {"\xdd", 50},
     {[HC_SHA224] = "7fb3cb3588c6c1f6ffa9694d7d6ad2649365b0c1f65d69d1ec8333ea",
      [HC_SHA256] = "773ea91e36800e46854db8ebd09181a72959098b3ef8c122d9635514ced565fe",
      [HC_SHA384] = "88062608d3e6ad8a0aa2ace014c8a86f0aa635d947ac9febe83ef4e55966144b2a5ab39dc13814"
                    "b94e3ab6e101a34f27",
      [HC_SHA512] = "fa73b0089d56a284efb0f0756c890be9b1b5dbdd8ee81a3655f83e33b2279d39bf3e848279a722"
                    "c806b485a47e67c807b946a337bee8942674278859e13292fb"}},
    {"RFC 4231 case 4",
     {"\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17"
      "\x18\x19",
      1},
     {"\xcd", 50},
     {[HC_SHA224] = "6c11506874013cac6a2abc1bb382627cec6a90d86efc012de7afec5a",
      [HC_SHA256] = "82558a389a443c0ea4cc819899f2083a85f0faa3e578f8077a2e3ff46729665b",
      [HC_SHA384] = "3e8a69b7783c25851933ab6290af6ca77a9981480850009cc5577c6e1f573b4e6801dd23c4a7d6"
                    "79ccf8a386c674cffb",
      [HC_SHA512] = "b0ba465637458c6990e5a8c5f61d4af7e576d97ff94b872de76f8050361ee3dba91ca5c11aa25e"
                    "b4d679275cc5788063a5f19741120c4f2de2adebeb10a298dd"}},
    {"RFC 4231 case 5",
     {"\x0c", 20},
     {"Test With Truncation", 1},
     {[HC_SHA224] = "0e2aea68a90c8d37c988bcdb9fca6fa8",
      [HC_SHA256] = "a3b6167473100ee06e0c796c2955552b",
      [HC_SHA384] = "3abf34c3503b2a23a46efc619baef897",
      [HC_SHA512] = "415fad6271580a531d4179bc891d87a6"}},
    {"RFC 4231 case 6",
     {"\xaa", 131},
     {"Test Using Larger Than Block-Size Key - Hash Key First", 1},
     {[HC_SHA224] = "95e9a0db962095adaebe9b2d6f0dbce2d499f112f2d2b7273fa6870e",
      [HC_SHA256] = "60e431591ee0b67f0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54",
      [HC_SHA384] = "4ece084485813e9088d2c63a041bc5b44f9ef1012a2b588f3cd11f05033ac4c60c2ef6ab4030fe"
                    "8296248df163f44952",
      [HC_SHA512] = "80b24263c7c1a3ebb71493c1dd7be8b49b46d1f41b4aeec1121b013783f8f3526b56d037e05f25"
                    "98bd0fd2215d6a1e5295e64f73f63f0aec8b915a985d786598"}},
    {"RFC 4231 case 7",
     {"\xaa", 131},
     {"This is a test using a larger than block-size key and a larger than block-size data. The "
      "key needs to be hashed before being used by the HMAC algorithm.",
      1},
     {[HC_SHA224] = "3a854166ac5d9f023f54d517d0b39dbd946770db9c2b95c9f6f565d1",
      [HC_SHA256] = "9b09ffa71b942fcb27635fbcd5b0e944bfdc63644f0713938a7f51535c3a35e2",
      [HC_SHA384] = "6617178e941f020d351e2f254e8fd32c602420feb0b8fb9adccebb82461e99c5a678cc31e79917"
                    "6d3860e6110c46523e",
      [HC_SHA512] = "e37b6a775dc87dbaa4dfa9f96e5e3ffddebd71f8867289865df5a32d20cdc944b6022cac3c4982"
                    "b10d5eeb55c3e4de15134676fb6de0446065c97440fa8c6a58"}},
};

static void expand(octets *out, repeated in)
{
    const size_t len = strlen(in.text);

    for (out->len = 0; out->len < len * in.times; out->len += len) {
        memcpy(out->data + out->len, in.text, len);
    }
}

bool octets_from_hex(octets *out, const char *hex)
{
    static const char digits[] = "0123456789abcdef";
    const size_t count = strlen(hex);

    if (count % 2 != 0 || count / 2 > sizeof out->data || strspn(hex, digits) != count) {
        return false;
    }
    for (out->len = 0; *hex != '\0'; hex += 2) {
        out->data[out->len++] =
            (uint8_t)((strchr(digits, hex[0]) - digits) << 4 | (strchr(digits, hex[1]) - digits));
    }
    return true;
}

static bool holds_in_pieces(const hmac_vector *vector, const hc_key *key, size_t piece)
{
    hc_hmac_ctx ctx;

    hc_hmac_init(&ctx, key);
    for (size_t at = 0; at < vector->data.len; at += piece) {
        size_t left = vector->data.len - at;

        hc_hmac_update(&ctx, vector->data.data + at, left < piece ? left : piece);
    }
    return hc_hmac_final_verify(&ctx, vector->tag.data, vector->tag.len, vector->tag.len);
}

bool hmac_vector_holds(const hmac_vector *vector)
{
    const octets *data = &vector->data, *wanted = &vector->tag;
    uint8_t tag[HC_MAX_DIGEST];
    hc_key key;

    if (!hc_key_init(&key, vector->alg, vector->key.data, vector->key.len)) {
        return false;
    }
    /* RFC 4231 case 5 cuts SHA-384 and SHA-512 below the floor, so that length must be refused. */
    if (wanted->len < hc_min_tag_len(vector->alg)) {
        return !hc_verify(&key, data->data, data->len, wanted->data, wanted->len, wanted->len) &&
               hc_hmac(&key, data->data, data->len, tag, hc_min_tag_len(vector->alg)) &&
               memcmp(tag, wanted->data, wanted->len) == 0;
    }
    for (size_t piece = 1; piece <= data->len; piece++) {
        if (!holds_in_pieces(vector, &key, piece)) {
            return false;
        }
    }
    return hc_hmac(&key, data->data, data->len, tag, wanted->len) &&
           memcmp(tag, wanted->data, wanted->len) == 0 &&
           hc_verify(&key, data->data, data->len, wanted->data, wanted->len, wanted->len);
}

size_t published_vectors_passed(void)
{
    size_t passed = 0;

    for (size_t i = 0; i < sizeof published / sizeof published[0]; i++) {
        for (unsigned alg = 0; alg < HC_ALG_COUNT; alg++) {
            hmac_vector vector = {.alg = (hc_alg)alg};

            if (published[i].tags[alg] == NULL) {
                continue;
            }
            expand(&vector.key, published[i].key);
            expand(&vector.data, published[i].data);
            if (octets_from_hex(&vector.tag, published[i].tags[alg]) &&
                hmac_vector_holds(&vector)) {
                passed++;
            } else {
                fprintf(stderr, "%s fails for algorithm %u on %s\n", published[i].source, alg,
                        hc_kernel());
            }
        }
    }
    return passed;
}

void fill_noise(uint8_t *data, size_t len, uint32_t seed)
{
    for (size_t i = 0; i < len; i++) {
        seed = seed * 1664525 + 1013904223;
        data[i] = (uint8_t)(seed >> 24);
    }
}
