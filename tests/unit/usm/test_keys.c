/* Key derivation, against the published values. */
#include "fixture.h"

#include "usm/init.h"
#include "usm/crypto/salt.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static const uint8_t engine_octets[12] = {[11] = 2};
static const uk_span engine = {engine_octets, sizeof engine_octets};

static void check_keys(const char *hash, const char *passphrase, uk_key_cache *cache,
                       const char *master_hex, const char *localized_hex)
{
    const uk_auth_protocol *auth = uk_auth_by_name(hash, UK_WHOLE_NAME);
    uint8_t key[UK_KEY_MAX];
    assert_true(uk_passphrase_to_key(auth, uk_span_of_text(passphrase), cache, key));
    assert_hex(key, master_hex);
    assert_true(uk_localize_key(auth, key, engine, key));
    assert_hex(key, localized_hex);
}

/* A.3 and A.5: without the cache, filling it, and from it. */
static void rfc3414_vectors(void **state)
{
    (void)state;
    uk_key_cache cache = {0};
    for (int round = 0; round < 3; round++) {
        uk_key_cache *used = round ? &cache : NULL;
        check_keys("MD5", "maplesyrup", used, "9faf3283884e92834ebc9847d8edd963",
                   "526f5eed9fcce26f8964c2930787d82b");
        check_keys("SHA", "maplesyrup", used, "9fb5cc0381497b3793528939ff788d5d79145211",
                   "6695febc9288e36282235fc7151f128497b38f3f");
        check_keys("MD5", "newsyrup", used, "01add273107c4e596b4b00f82b1d42a7",
                   "87021d7bd9d101ba05ea6e3bf9d9bd4a");
        check_keys("SHA", "newsyrup", used, "3a51a6d736aa347b83dc4a87e3e55ee4d698ac71",
                   "78e2dcce79d59403b58c1bbaa5bff46391f1cd25");
        assert_int_equal(cache.table.count, round ? 4 : 0);
    }
    uk_key_cache_wipe(&cache);
}

static void check_priv_key(const char *line, const char *hex)
{
    uk_user *user = make_user(line);
    uk_keys *keys = uk_user_keys(user, engine, UK_AUTH_PRIV);
    assert_non_null(keys);
    assert_int_equal(strlen(hex), 2 * keys->priv.protocol->key_len);
    assert_hex(keys->priv.octets, hex);
    uk_keys_release(keys);
    uk_user_free(user);
}

/* draft-reeder-snmpv3-usm-3desede appendix B, draft-blumenthal-aes-usm appendix A. */
static void key_extensions(void **state)
{
    (void)state;
    check_priv_key("u MD5 maplesyrup 3DES",
                   "526f5eed9fcce26f8964c2930787d82b79eff44a90650ee0a3a40abfac5acc12");
    check_priv_key("u SHA maplesyrup AES-256-C",
                   "6695febc9288e36282235fc7151f128497b38f3f9b8b6d78936ba6e7d19dfd9c");
    check_priv_key("u SHA maplesyrup AES-256",
                   "6695febc9288e36282235fc7151f128497b38f3f505e07eb9af25568fa1f5dbe");
    check_priv_key("u SHA maplesyrup AES", "6695febc9288e36282235fc7151f1284");
    check_priv_key("u SHA unrelated AES-192 -l 6695febc9288e36282235fc7151f128497b38f3f",
                   "6695febc9288e36282235fc7151f128497b38f3f505e07eb");
}

static void wrong_lengths_are_refused(void **state)
{
    (void)state;
    static const uint8_t octets[UK_KEY_MAX + 1];
    uint8_t out[UK_KEY_MAX];
    uk_auth_key key;
    for (const uk_auth_protocol *p = uk_auth_protocols; p < uk_auth_protocols + UK_AUTH_COUNT; p++)
        for (size_t len = 0; len <= sizeof octets; len++)
            assert_int_equal(uk_auth_key_init(&key, p, (uk_span){octets, len}), len == p->key_len);
    for (const uk_priv_protocol *p = uk_priv_protocols; p < uk_priv_protocols + UK_PRIV_COUNT; p++)
        assert_false(uk_fit_priv_key(uk_auth_protocols, p, engine, (uk_span){octets, 15}, out));
    assert_false(uk_localize_key(uk_auth_protocols, octets, (uk_span){octets, 65}, out));
    assert_false(uk_passphrase_to_key(uk_auth_protocols, (uk_span){octets, 0}, NULL, out));
    assert_null(uk_keys_new((uk_span){octets, 65}, engine));
    assert_null(uk_user_new(&(uk_user_view){.name = {octets, 33}}));
}

/* A key keeps its cipher from one message to the next, whatever length the last one had. */
static void decryption_does_not_depend_on_the_message_before(void **state)
{
    (void)state;
    enum { LEN = 40 };
    static const uint8_t ciphertext[LEN] = "any octets at all will decrypt somehow";
    for (const uk_priv_protocol *p = uk_priv_protocols; p < uk_priv_protocols + UK_PRIV_COUNT;
         p++) {
        const uk_priv_key unused = {.protocol = p, .octets = "thirty-two octets, less one NUL"};
        uk_priv_key used = unused;
        for (size_t i = 0; i < LEN * LEN; i++) {
            size_t len = i % 2 ? i % LEN : i / LEN;
            const uk_span in = {ciphertext, uk_padded_len(p, len)};
            const uk_time time = {1, (uint32_t)i};
            uint8_t salt[UK_SALT_LEN];
            uint8_t out[2][LEN];
            uk_priv_key fresh = unused;
            uk_salt_next(salt);
            assert_true(uk_decrypt(&used, time, salt, in, out[0]));
            assert_true(uk_decrypt(&fresh, time, salt, in, out[1]));
            assert_memory_equal(out[0], out[1], in.len);
            uk_priv_key_wipe(&fresh);
        }
        uk_priv_key_wipe(&used);
    }
}

static int compare_salts(const void *a, const void *b)
{
    return memcmp(a, b, UK_SALT_LEN);
}

static void salts_never_repeat_across_fork(void **state)
{
    (void)state;
    enum { EACH = 20000, TOTAL = 2 * EACH };
    uint8_t(*salts)[UK_SALT_LEN] =
        mmap(NULL, TOTAL * UK_SALT_LEN, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    assert_ptr_not_equal(salts, MAP_FAILED);
    pid_t child = fork();
    for (size_t i = 0; i < EACH; i++)
        uk_salt_next(salts[child ? i : EACH + i]);
    if (child == 0)
        _exit(0);
    assert_int_equal(waitpid(child, NULL, 0), child);

    qsort(salts, TOTAL, UK_SALT_LEN, compare_salts);
    for (size_t i = 1; i < TOTAL; i++)
        assert_memory_not_equal(salts[i - 1], salts[i], UK_SALT_LEN);
    munmap(salts, TOTAL * UK_SALT_LEN);
}

static void self_test_passes(void **state)
{
    (void)state;
    assert_true(uk_self_test());
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rfc3414_vectors),
        cmocka_unit_test(key_extensions),
        cmocka_unit_test(wrong_lengths_are_refused),
        cmocka_unit_test(salts_never_repeat_across_fork),
        cmocka_unit_test(self_test_passes),
        cmocka_unit_test(decryption_does_not_depend_on_the_message_before),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
