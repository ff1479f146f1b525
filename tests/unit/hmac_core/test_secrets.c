/* Comparing and wiping. */
#include "harness.h"

#include <pthread.h>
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

/* ---- What a call leaves on its stack ---- */

enum { MSG_LEN = 700, TAG_AT = 57, WINDOW = 8 };

/* Above the least that any architecture gives a thread. */
static _Alignas(4096) uint8_t stack[160 * 1024];

/* The calls' arguments and results, kept off that stack. */
static struct {
    hc_key key;
    hc_hmac_ctx ctx;
    uint8_t msg[MSG_LEN];
    size_t len;
    uint8_t digest[HC_MAX_DIGEST];
} job;

static void run_on_blank_stack(void *(*call)(void *))
{
    pthread_attr_t attr;
    pthread_t thread;

    memset(stack, 0, sizeof stack);
    assert_int_equal(pthread_attr_init(&attr), 0);
    assert_int_equal(pthread_attr_setstack(&attr, stack, sizeof stack), 0);
    assert_int_equal(pthread_create(&thread, &attr, call, NULL), 0);
    assert_int_equal(pthread_join(thread, NULL), 0);
    pthread_attr_destroy(&attr);
}

/* Looks for each 8 octets of secret ^ pad: as they are, and as 32- and 64-bit words hold them. */
static bool left_behind(const void *secret, size_t len, uint8_t pad)
{
    static const size_t orders[] = {0, 3, 4, 7};
    const uint8_t *data = secret;

    for (size_t at = 0; at + WINDOW <= len; at += 4) {
        for (size_t order = 0; order < sizeof orders / sizeof orders[0]; order++) {
            uint8_t window[WINDOW];

            for (size_t i = 0; i < WINDOW; i++) {
                window[i] = data[at + (i ^ orders[order])] ^ pad;
            }
            if (memmem(stack, sizeof stack, window, WINDOW) != NULL) {
                return true;
            }
        }
    }
    return false;
}

static void *copy_secret(void *wipe)
{
    /* Deep enough that what the thread does next does not overwrite the secret. */
    uint8_t copy[16384];

    memcpy(copy, test_secret, HC_MAX_DIGEST);
    hc_hash(HC_MD5, copy, HC_MAX_DIGEST, job.digest);
    if (wipe != NULL) {
        hc_wipe(copy, sizeof copy);
    }
    return NULL;
}

static void *copy_secret_and_wipe(void *unused)
{
    (void)unused;
    return copy_secret(&job);
}

static void *make_key(void *unused)
{
    hc_key_init(&job.key, job.key.alg, test_secret, hc_digest_len(job.key.alg));
    return unused;
}

static void *expand_passphrase(void *unused)
{
    hc_hash_repeated(job.key.alg, test_secret, 16, 8192, job.digest);
    return unused;
}

static void *verify_forgery(void *unused)
{
    const size_t tag_len = hc_min_tag_len(job.key.alg);

    hc_verify_embedded(&job.key, job.msg, job.len, TAG_AT, tag_len, tag_len);
    return unused;
}

static void *verify_streamed_forgery(void *unused)
{
    const size_t tag_len = hc_min_tag_len(job.key.alg);

    hc_hmac_init(&job.ctx, &job.key);
    hc_hmac_update(&job.ctx, job.msg, job.len);
    hc_hmac_final_verify(&job.ctx, job.msg, tag_len, tag_len);
    return unused;
}

static void assert_key_is_gone(void)
{
    const size_t len = hc_digest_len(job.key.alg);

    if (left_behind(test_secret, len, 0) || left_behind(test_secret, len, 0x36) ||
        left_behind(test_secret, len, 0x5c) || left_behind(&job.key.inner, len, 0) ||
        left_behind(&job.key.outer, len, 0)) {
        fail_msg("algorithm %d leaves its key on the stack", job.key.alg);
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
    run_on_blank_stack(copy_secret);
    assert_true(left_behind(test_secret, HC_MAX_DIGEST, 0));
    run_on_blank_stack(copy_secret_and_wipe);
    assert_false(left_behind(test_secret, HC_MAX_DIGEST, 0));
}

static void making_keys_leaves_nothing(void **state)
{
    (void)state;
    need_plain_stack();
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        job.key.alg = alg;
        run_on_blank_stack(make_key);
        assert_key_is_gone();
        run_on_blank_stack(expand_passphrase);
        assert_key_is_gone();
        assert_false(left_behind(job.digest, hc_digest_len(alg), 0));
    }
}

static void a_refused_message_leaves_neither_key_nor_right_tag(void **state)
{
    static const size_t lengths[] = {100, 119, 128, 250, MSG_LEN};
    void *(*const calls[])(void *) = {verify_forgery, verify_streamed_forgery};

    (void)state;
    need_plain_stack();
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        job.key = test_key(alg);
        for (size_t i = 0; i < 2 * sizeof lengths / sizeof lengths[0]; i++) {
            job.len = lengths[i / 2];
            assert_true(hc_hmac(&job.key, job.msg, job.len, job.digest, hc_digest_len(alg)));
            run_on_blank_stack(calls[i % 2]);
            assert_key_is_gone();
            assert_false(left_behind(job.digest, hc_digest_len(alg), 0));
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
        cmocka_unit_test(making_keys_leaves_nothing),
        cmocka_unit_test(a_refused_message_leaves_neither_key_nor_right_tag),
    };

    return run_on_each_kernel(tests, sizeof tests / sizeof tests[0]);
}
