/* What must fail, and what must stay untouched. */
#include "harness.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LEN = 200, TAG_AT = 57 };

static void floor_is_that_of_rfc_2104_section_5(void **state)
{
    static const size_t floors[] = {10, 10, 14, 16, 24, 32};

    (void)state;
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        assert_int_equal(hc_min_tag_len(alg), floors[alg]);
    }
}

/* Every call gets a true prefix of the tag, so only the lengths can make it refuse. */
static void check_lengths(const hc_key *key, size_t tag_len, size_t required_len, bool accepted)
{
    const size_t full = hc_digest_len(key->alg);
    uint8_t msg[LEN] = {0}, tag[2 * HC_MAX_DIGEST] = {0};
    hc_hmac_ctx ctx;

    assert_true(hc_hmac(key, msg, LEN, tag, full));
    assert_int_equal(hc_verify(key, msg, LEN, tag, tag_len, required_len), accepted);
    hc_hmac_init(&ctx, key);
    hc_hmac_update(&ctx, msg, LEN);
    assert_int_equal(hc_hmac_final_verify(&ctx, tag, tag_len, required_len), accepted);
    memcpy(msg + TAG_AT, tag, tag_len);
    assert_int_equal(hc_verify_embedded(key, msg, LEN, TAG_AT, tag_len, required_len), accepted);
}

static bool in_range(hc_alg alg, size_t tag_len)
{
    return tag_len >= hc_min_tag_len(alg) && tag_len <= hc_digest_len(alg);
}

static void only_the_required_tag_length_verifies(void **state)
{
    (void)state;
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        const hc_key key = test_key(alg);

        for (size_t required = 0; required <= HC_MAX_DIGEST + 1; required++) {
            for (size_t len = 0; len <= HC_MAX_DIGEST + 1; len++) {
                check_lengths(&key, len, required, len == required && in_range(alg, len));
            }
        }
    }
}

static void signing_writes_an_allowed_length_or_nothing(void **state)
{
    static const uint8_t zeros[LEN];

    (void)state;
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        const hc_key key = test_key(alg);

        for (size_t len = 0; len <= HC_MAX_DIGEST + 1; len++) {
            const bool allowed = in_range(alg, len);
            const size_t written = allowed ? len : 0;
            uint8_t out[LEN] = {0};
            hc_hmac_ctx ctx;

            hc_hmac_init(&ctx, &key);
            assert_int_equal(hc_hmac_final(&ctx, out, len), allowed);
            assert_int_equal(hc_hmac(&key, zeros, LEN, out, len), allowed);
            assert_int_equal(hc_sign_embedded(&key, out, LEN, 0, len), allowed);
            assert_memory_equal(out + written, zeros, LEN - written);
        }
    }
}

static void each_changed_bit_is_refused(void **state)
{
    uint8_t msg[LEN];

    (void)state;
    fill_noise(msg, LEN, 1);
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        const hc_key key = test_key(alg);

        for (size_t len = hc_min_tag_len(alg); len <= hc_digest_len(alg); len++) {
            assert_true(hc_sign_embedded(&key, msg, LEN, TAG_AT, len));
            for (size_t bit = 0; bit < 8 * sizeof msg; bit++) {
                msg[bit / 8] ^= (uint8_t)(1 << bit % 8);
                assert_false(hc_verify_embedded(&key, msg, LEN, TAG_AT, len, len));
                msg[bit / 8] ^= (uint8_t)(1 << bit % 8);
            }
            assert_true(hc_verify_embedded(&key, msg, LEN, TAG_AT, len, len));
        }
    }
}

static void each_changed_octet_of_a_detached_tag_is_refused(void **state)
{
    uint8_t tag[HC_MAX_DIGEST];
    hc_hmac_ctx ctx;

    (void)state;
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        const hc_key key = test_key(alg);
        const size_t len = hc_digest_len(alg);

        for (size_t i = 0; i < len; i++) {
            assert_true(hc_hmac(&key, NULL, 0, tag, len));
            tag[i] ^= 0x80;
            assert_false(hc_verify(&key, NULL, 0, tag, len, len));
            hc_hmac_init(&ctx, &key);
            assert_false(hc_hmac_final_verify(&ctx, tag, len, len));
        }
    }
}

static void a_field_outside_the_message_is_refused(void **state)
{
    static const size_t offsets[] = {LEN - 11, LEN, LEN + 1, SIZE_MAX - 11, SIZE_MAX};
    static const uint8_t zeros[2 * LEN];
    const hc_key key = test_key(HC_SHA1);
    uint8_t msg[2 * LEN] = {0};

    (void)state;
    for (size_t i = 0; i < sizeof offsets / sizeof offsets[0]; i++) {
        assert_false(hc_sign_embedded(&key, msg, LEN, offsets[i], 12));
        assert_false(hc_verify_embedded(&key, msg, LEN, offsets[i], 12, 12));
    }
    assert_false(hc_sign_embedded(&key, NULL, 0, 0, 12));
    assert_memory_equal(msg, zeros, sizeof msg);

    /* The right tag, but its last octet lies past the end. */
    assert_true(hc_hmac(&key, zeros, LEN, msg + LEN - 11, 12));
    assert_false(hc_verify_embedded(&key, msg, LEN, LEN - 11, 12, 12));
}

static void bad_arguments_are_refused(void **state)
{
    const hc_alg unknown = (hc_alg)HC_ALG_COUNT;
    uint8_t digest[HC_MAX_DIGEST];
    hc_hash_ctx ctx;
    hc_key key;

    (void)state;
    assert_int_equal(hc_digest_len(unknown), 0);
    assert_int_equal(hc_block_len(unknown), 0);
    assert_int_equal(hc_min_tag_len(unknown), 0);
    assert_false(hc_hash_init(&ctx, unknown));
    assert_false(hc_hash(unknown, "a", 1, digest));
    assert_false(hc_hash_repeated(unknown, "a", 1, 1, digest));
    assert_false(hc_hash_repeated(HC_SHA1, NULL, 0, 1, digest));
    assert_false(hc_key_init(&key, unknown, "a", 1));

    assert_true(hc_key_init(&key, HC_SHA1, NULL, 0));
    key.alg = unknown;
    assert_false(hc_hmac(&key, "a", 1, digest, 12));
}

static void a_wiped_key_or_finished_context_is_refused(void **state)
{
    hc_key key = test_key(HC_MD5);
    uint8_t msg[LEN] = {0}, tag[12];
    hc_hmac_ctx ctx;

    (void)state;
    hc_hmac_init(&ctx, &key);
    assert_true(hc_hmac_final(&ctx, tag, sizeof tag));
    assert_false(hc_hmac_final(&ctx, tag, sizeof tag));

    /* Anyone can compute what pad states of zeros would sign. */
    hc_wipe(&key.inner, sizeof key.inner);
    hc_wipe(&key.outer, sizeof key.outer);
    assert_true(hc_sign_embedded(&key, msg, LEN, TAG_AT, 12));
    hc_wipe(&key, sizeof key);
    assert_false(hc_verify_embedded(&key, msg, LEN, TAG_AT, 12, 12));
    assert_false(hc_sign_embedded(&key, msg, LEN, TAG_AT, 12));
    hc_hmac_init(&ctx, &key);
    assert_false(hc_hmac_final(&ctx, tag, sizeof tag));
}

/* The message touches an unmapped page, first at its start and then at its end. */
static void nothing_outside_the_message_is_read(void **state)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    uint8_t *map = mmap(NULL, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    uint8_t tag[HC_MAX_DIGEST];

    (void)state;
    assert_ptr_not_equal(map, MAP_FAILED);
    assert_int_equal(mprotect(map + page, page, PROT_READ | PROT_WRITE), 0);
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        const hc_key key = test_key(alg);
        const size_t tag_len = hc_min_tag_len(alg);

        for (size_t i = 0; i < 1400; i++) {
            const size_t len = i / 2;
            uint8_t *msg = i % 2 == 0 ? map + page : map + 2 * page - len;

            assert_true(hc_hmac(&key, msg, len, tag, tag_len));
            if (len >= tag_len) {
                assert_true(hc_sign_embedded(&key, msg, len, 0, tag_len));
                assert_true(hc_sign_embedded(&key, msg, len, len - tag_len, tag_len));
                assert_true(hc_verify_embedded(&key, msg, len, len - tag_len, tag_len, tag_len));
            }
        }
    }
    assert_int_equal(munmap(map, 3 * page), 0);
}

static void verifying_works_on_read_only_memory(void **state)
{
    uint8_t *msg = mmap(NULL, LEN, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    (void)state;
    assert_ptr_not_equal(msg, MAP_FAILED);
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        const hc_key key = test_key(alg);
        const size_t tag_len = hc_min_tag_len(alg);

        assert_int_equal(mprotect(msg, LEN, PROT_READ | PROT_WRITE), 0);
        assert_true(hc_sign_embedded(&key, msg, LEN, TAG_AT, tag_len));
        assert_int_equal(mprotect(msg, LEN, PROT_READ), 0);
        assert_true(hc_verify_embedded(&key, msg, LEN, TAG_AT, tag_len, tag_len));
    }
    assert_int_equal(munmap(msg, LEN), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(floor_is_that_of_rfc_2104_section_5),
        cmocka_unit_test(only_the_required_tag_length_verifies),
        cmocka_unit_test(signing_writes_an_allowed_length_or_nothing),
        cmocka_unit_test(each_changed_bit_is_refused),
        cmocka_unit_test(each_changed_octet_of_a_detached_tag_is_refused),
        cmocka_unit_test(a_field_outside_the_message_is_refused),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(a_wiped_key_or_finished_context_is_refused),
        cmocka_unit_test(nothing_outside_the_message_is_read),
        cmocka_unit_test(verifying_works_on_read_only_memory),
    };

    return run_on_each_kernel(tests, sizeof tests / sizeof tests[0]);
}
