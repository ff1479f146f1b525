/* Comparing and wiping. */
#include "harness.h"
#include "residue.h"

#include <string.h>

static void equal_sees_every_bit_and_no_more(void **state)
{
    uint8_t a[80], b[80];

    (void)state;
    fill_noise(a, sizeof a, 1);
    assert_true(hc_equal(NULL, NULL, 0));
    for (size_t bit = 0; bit < 8 * sizeof a; bit++) {
        memcpy(b, a, sizeof b);
        b[bit / 8] ^= (uint8_t)(1 << bit % 8);
        for (size_t len = 0; len <= sizeof a; len++) {
            assert_int_equal(hc_equal(a, b, len), len <= bit / 8);
        }
    }
}

static void wipe_clears_its_range_only(void **state)
{
    uint8_t data[] = {1, 2, 3, 4, 5};

    (void)state;
    hc_wipe(NULL, 0);
    hc_wipe(data + 1, 3);
    assert_memory_equal(data, "\1\0\0\0\5", sizeof data);
}

static void finishing_wipes_the_context(void **state)
{
    static const uint8_t zeros[sizeof(hc_hmac_ctx)];
    static const size_t tag_lens[] = {1, 12}; /* refused and allowed */
    const hc_key key = test_key(HC_SHA1);
    uint8_t tag[HC_MAX_DIGEST] = {0};
    hc_hash_ctx hash;
    hc_hmac_ctx ctx;

    (void)state;
    assert_true(hc_hash_init(&hash, HC_SHA512));
    hc_hash_update(&hash, test_secret, 40);
    hc_hash_final(&hash, tag);
    assert_memory_equal(&hash, zeros, sizeof hash);

    for (size_t i = 0; i < 2; i++) {
        hc_hmac_init(&ctx, &key);
        assert_false(hc_hmac_final_verify(&ctx, tag, tag_lens[i], 12));
        assert_memory_equal(&ctx, zeros, sizeof ctx);
        hc_hmac_init(&ctx, &key);
        assert_int_equal(hc_hmac_final(&ctx, tag, tag_lens[i]), i == 1);
        assert_memory_equal(&ctx, zeros, sizeof ctx);
    }
}

static void need_plain_stack(void)
{
#if !defined(__OPTIMIZE__) || defined(INSTRUMENTED)
    print_message("Unoptimised and instrumented code keeps copies of its own\n");
    skip();
#endif
}

static void the_search_finds_a_secret_unless_it_is_wiped(void **state)
{
    (void)state;
    need_plain_stack();
    assert_true(residue_from_copy(false));
    assert_false(residue_from_copy(true));
}

static void no_call_leaves_a_secret_on_the_stack(void **state)
{
    (void)state;
    need_plain_stack();
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        if (residue_from_making_keys(alg) || residue_from_refusing(alg)) {
            fail_msg("algorithm %d", alg);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_sees_every_bit_and_no_more),
        cmocka_unit_test(wipe_clears_its_range_only),
        cmocka_unit_test(finishing_wipes_the_context),
        cmocka_unit_test(the_search_finds_a_secret_unless_it_is_wiped),
        cmocka_unit_test(no_call_leaves_a_secret_on_the_stack),
    };

    return run_on_each_kernel(tests, sizeof tests / sizeof tests[0]);
}
