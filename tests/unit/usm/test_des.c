/*
 * DES by its two routes. The choice holds for a whole process, so meson runs this once for each
 * way in which loading the legacy provider can end. Linked with --wrap for the calls below.
 */
#include "fixture.h"
#include "usm/crypto/legacy.h"

#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/provider.h>
#include <stdlib.h>

#define TRIPLE_DES "DES-EDE3-CBC"

static const char *scenario;
static const char *last_fetched;
static unsigned contexts_made;

static bool is(const char *name)
{
    return strcmp(scenario, name) == 0;
}

__typeof__(EVP_CIPHER_fetch) __real_EVP_CIPHER_fetch, __wrap_EVP_CIPHER_fetch;
__typeof__(OSSL_LIB_CTX_new) __real_OSSL_LIB_CTX_new, __wrap_OSSL_LIB_CTX_new;

EVP_CIPHER *__wrap_EVP_CIPHER_fetch(OSSL_LIB_CTX *library, const char *name, const char *query)
{
    last_fetched = name;
    return library && is("without-des") ? NULL : __real_EVP_CIPHER_fetch(library, name, query);
}

OSSL_LIB_CTX *__wrap_OSSL_LIB_CTX_new(void)
{
    contexts_made++;
    return is("without-memory") ? NULL : __real_OSSL_LIB_CTX_new();
}

/* FIPS 81's example of CBC. Under a salt of zeros, the pre-IV is the IV. */
enum { LEN = 24, ENOUGH = UK_LEGACY_WORTH_LOADING / LEN + 1 };
static const uint8_t plaintext[] = "Now is the time for all ";
static const uint8_t salt[UK_SALT_LEN];

static uk_priv_key example_key(void)
{
    uk_priv_key key = {.protocol = uk_priv_by_name("DES", UK_WHOLE_NAME)};
    memcpy(key.octets, from_hex("0123456789abcdef1234567890abcdef").octets, key.protocol->key_len);
    return key;
}

static void check_example(uk_priv_key *key)
{
    uint8_t text[LEN];
    assert_true(uk_encrypt(key, NOW, salt, (uk_span){plaintext, LEN}, text));
    assert_hex(text, "e5c7cdde872bf27c43e934008c389c0f683788499a7c05f6");
    assert_true(uk_decrypt(key, NOW, salt, (uk_span){text, LEN}, text));
    assert_memory_equal(text, plaintext, LEN);
}

static void check_refused_under(const char *properties)
{
    uk_priv_key key = example_key();
    uint8_t text[LEN];
    assert_true(EVP_set_default_properties(NULL, properties));
    for (size_t i = 0; i < ENOUGH; i++)
        assert_false(uk_encrypt(&key, NOW, salt, (uk_span){plaintext, LEN}, text));
    assert_true(EVP_set_default_properties(NULL, ""));
    uk_priv_key_wipe(&key);
}

static void a_short_run_or_a_refusal_loads_nothing(void **state)
{
    (void)state;
    uk_priv_key key = example_key();
    check_refused_under("provider=elsewhere");
    check_example(&key);
    assert_string_equal(last_fetched, TRIPLE_DES);
    assert_int_equal(contexts_made, 0);
    uk_priv_key_wipe(&key);
}

static void need_legacy_provider(void)
{
    OSSL_LIB_CTX *library = __real_OSSL_LIB_CTX_new();
    OSSL_PROVIDER *provider = OSSL_PROVIDER_load(library, "legacy");
    const bool found = provider && OSSL_PROVIDER_unload(provider);
    OSSL_LIB_CTX_free(library);
    if (!found) {
        print_message("OpenSSL's legacy provider is not installed\n");
        assert_null(getenv("CI"));
        skip();
    }
}

static void a_long_run_moves_to_single_des_if_it_can(void **state)
{
    (void)state;
    if (is("present"))
        need_legacy_provider();
    const int hosts_before = OSSL_PROVIDER_available(NULL, "legacy");
    uk_priv_key in_use = example_key(), fresh = example_key();
    ERR_clear_error();
    for (size_t i = 0; i < 2 * ENOUGH; i++)
        check_example(&in_use);
    assert_int_equal(in_use.legacy != NULL, is("present"));
    check_example(&fresh);
    assert_string_equal(last_fetched, is("present") ? UK_SINGLE_DES : TRIPLE_DES);

    assert_int_equal(contexts_made, 1);
    assert_int_equal(ERR_peek_error(), 0);
    assert_int_equal(OSSL_PROVIDER_available(NULL, "legacy"), hosts_before);
    uk_priv_key_wipe(&in_use);
    uk_priv_key_wipe(&fresh);
}

static void fips_mode_still_refuses(void **state)
{
    (void)state;
    check_refused_under("fips=yes");
}

static void triple_des_stays_triple(void **state)
{
    (void)state;
    uk_priv_key key = {.protocol = uk_priv_by_name("3DES", UK_WHOLE_NAME)};
    uint8_t text[LEN];
    assert_true(uk_encrypt(&key, NOW, salt, (uk_span){plaintext, LEN}, text));
    assert_string_equal(last_fetched, TRIPLE_DES);
    uk_priv_key_wipe(&key);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest in_order[] = {
        cmocka_unit_test(a_short_run_or_a_refusal_loads_nothing),
        cmocka_unit_test(a_long_run_moves_to_single_des_if_it_can),
        cmocka_unit_test(fips_mode_still_refuses),
        cmocka_unit_test(triple_des_stays_triple),
    };
    scenario = argc > 1 ? argv[1] : "present";
    if (is("missing"))
        setenv("OPENSSL_MODULES", "/nonexistent", 1);
    return cmocka_run_group_tests(in_order, NULL, NULL);
}
