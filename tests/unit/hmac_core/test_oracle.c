/* Every kernel against OpenSSL. */
#include "harness.h"

#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <string.h>

enum { MAX_LEN = 300, LONG_LEN = 70000 };

static uint8_t noise[LONG_LEN];

static const EVP_MD *oracle(hc_alg alg)
{
    static const EVP_MD *(*const digests[])(void) = {EVP_md5,    EVP_sha1,   EVP_sha224,
                                                     EVP_sha256, EVP_sha384, EVP_sha512};

    return digests[alg]();
}

static void oracle_hash(hc_alg alg, const uint8_t *data, size_t len, uint8_t *digest)
{
    assert_int_equal(EVP_Digest(data, len, digest, NULL, oracle(alg), NULL), 1);
}

static void oracle_hmac(hc_alg alg, const uint8_t *msg, size_t len, uint8_t *tag)
{
    assert_non_null(HMAC(oracle(alg), test_secret, (int)hc_digest_len(alg), msg, len, tag, NULL));
}

static void sizes_agree(void **state)
{
    (void)state;
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        assert_int_equal(hc_digest_len(alg), EVP_MD_get_size(oracle(alg)));
        assert_int_equal(hc_block_len(alg), EVP_MD_get_block_size(oracle(alg)));
    }
}

static void check_hash_splits(hc_alg alg, size_t len)
{
    uint8_t wanted[HC_MAX_DIGEST], got[HC_MAX_DIGEST];
    hc_hash_ctx ctx;

    oracle_hash(alg, noise, len, wanted);
    assert_true(hc_hash(alg, noise, len, got));
    assert_memory_equal(got, wanted, hc_digest_len(alg));
    for (size_t split = 0; split <= len; split++) {
        assert_true(hc_hash_init(&ctx, alg));
        hc_hash_update(&ctx, noise, split);
        hc_hash_update(&ctx, noise + split, len - split);
        hc_hash_final(&ctx, got);
        assert_memory_equal(got, wanted, hc_digest_len(alg));
    }
}

static void check_hmac_splits(hc_alg alg, size_t len)
{
    const hc_key key = test_key(alg);
    const size_t tag_len = hc_digest_len(alg);
    uint8_t wanted[HC_MAX_DIGEST], got[HC_MAX_DIGEST];
    hc_hmac_ctx ctx;

    oracle_hmac(alg, noise, len, wanted);
    assert_true(hc_hmac(&key, noise, len, got, tag_len));
    assert_memory_equal(got, wanted, tag_len);
    assert_true(hc_verify(&key, noise, len, wanted, tag_len, tag_len));
    for (size_t split = 0; split <= len; split++) {
        hc_hmac_init(&ctx, &key);
        hc_hmac_update(&ctx, noise, split);
        hc_hmac_update(&ctx, noise + split, len - split);
        assert_true(hc_hmac_final(&ctx, got, tag_len));
        assert_memory_equal(got, wanted, tag_len);
    }
}

static void hashes_and_tags_agree_at_every_length_and_split(void **state)
{
    (void)state;
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        for (size_t len = 0; len <= MAX_LEN; len++) {
            fill_noise(noise, len, (uint32_t)len);
            check_hash_splits(alg, len);
            check_hmac_splits(alg, len);
        }
    }
}

static void keys_of_every_length_agree(void **state)
{
    uint8_t wanted[HC_MAX_DIGEST];
    hc_key key;

    (void)state;
    fill_noise(noise, MAX_LEN, 1);
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        for (size_t len = 0; len <= MAX_LEN; len++) {
            assert_non_null(HMAC(oracle(alg), noise, (int)len, noise, 50, wanted, NULL));
            assert_true(hc_key_init(&key, alg, noise, len));
            assert_true(hc_verify(&key, noise, 50, wanted, hc_digest_len(alg), hc_digest_len(alg)));
        }
    }
}

/* The field starts out as noise, and the octet after the message is watched too. */
static void check_embedded(const hc_key *key, size_t len, size_t tag_at, size_t tag_len)
{
    static uint8_t wanted[LONG_LEN], got[LONG_LEN];
    uint8_t tag[HC_MAX_DIGEST];

    memcpy(got, noise, len + 1);
    memcpy(wanted, noise, len + 1);
    memset(wanted + tag_at, 0, tag_len);
    oracle_hmac(key->alg, wanted, len, tag);
    memcpy(wanted + tag_at, tag, tag_len);

    assert_true(hc_sign_embedded(key, got, len, tag_at, tag_len));
    if (memcmp(got, wanted, len + 1) != 0 ||
        !hc_verify_embedded(key, wanted, len, tag_at, tag_len, tag_len)) {
        fail_msg("algorithm %d, %zu octets, %zu-octet tag at %zu", key->alg, len, tag_len, tag_at);
    }
}

static void embedded_tags_agree_at_every_length_and_offset(void **state)
{
    (void)state;
    fill_noise(noise, MAX_LEN + 1, 2);
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        const hc_key key = test_key(alg);

        for (size_t len = 0; len <= MAX_LEN; len++) {
            for (size_t at = 0; at + test_tag_len[alg] <= len; at++) {
                check_embedded(&key, len, at, test_tag_len[alg]);
            }
        }
    }
}

static void embedded_tags_of_every_length_agree(void **state)
{
    (void)state;
    fill_noise(noise, MAX_LEN + 1, 3);
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        const hc_key key = test_key(alg);

        for (size_t tag_len = hc_min_tag_len(alg); tag_len <= hc_digest_len(alg); tag_len++) {
            for (size_t at = 0; at + tag_len <= MAX_LEN; at++) {
                check_embedded(&key, MAX_LEN, at, tag_len);
            }
        }
    }
}

static void long_messages_agree(void **state)
{
    static const size_t lengths[] = {484, 1024, 1472, 8128, 8192, 65000, 65536, LONG_LEN - 1};

    (void)state;
    fill_noise(noise, LONG_LEN, 4);
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        const hc_key key = test_key(alg);
        const size_t tag_len = hc_min_tag_len(alg);

        for (size_t i = 0; i < sizeof lengths / sizeof lengths[0]; i++) {
            check_embedded(&key, lengths[i], 60, tag_len);
            check_embedded(&key, lengths[i], lengths[i] / 2 - 3, tag_len);
            check_embedded(&key, lengths[i], lengths[i] - tag_len, tag_len);
        }
    }
}

static void check_repeated(hc_alg alg, size_t pattern_len)
{
    static const size_t totals[] = {0, 1, 64, 129, 8192, 20011};
    static uint8_t text[LONG_LEN];
    uint8_t wanted[HC_MAX_DIGEST], got[HC_MAX_DIGEST];

    for (size_t i = 0; i < sizeof totals / sizeof totals[0]; i++) {
        for (size_t at = 0; at < totals[i]; at += pattern_len) {
            memcpy(text + at, noise, pattern_len);
        }
        oracle_hash(alg, text, totals[i], wanted);
        assert_true(hc_hash_repeated(alg, noise, pattern_len, totals[i], got));
        assert_memory_equal(got, wanted, hc_digest_len(alg));
    }
}

static void repeated_patterns_agree(void **state)
{
    (void)state;
    fill_noise(noise, LONG_LEN, 5);
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        for (size_t len = 1; len <= 130; len++) {
            check_repeated(alg, len);
        }
        for (size_t len = 256; len <= 16384; len *= 2) {
            check_repeated(alg, len - 1);
            check_repeated(alg, len);
            check_repeated(alg, len + 1);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_agree),
        cmocka_unit_test(hashes_and_tags_agree_at_every_length_and_split),
        cmocka_unit_test(keys_of_every_length_agree),
        cmocka_unit_test(embedded_tags_agree_at_every_length_and_offset),
        cmocka_unit_test(embedded_tags_of_every_length_agree),
        cmocka_unit_test(long_messages_agree),
        cmocka_unit_test(repeated_patterns_agree),
    };

    return run_on_each_kernel(tests, sizeof tests / sizeof tests[0]);
}
