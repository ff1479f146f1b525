/* A cipher by its two routes. Linked with --wrap for EVP_CIPHER_fetch(). */
#include "fixture.h"

#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/provider.h>

enum { LEN = 48 };
static const uint8_t key[] = "a key as long as any cipher's is", iv[] = "sixteen octets..";
static const uint8_t plaintext[] = "three blocks of AES, which are six blocks of DES";

static unsigned fetches;

__typeof__(EVP_CIPHER_fetch) __real_EVP_CIPHER_fetch, __wrap_EVP_CIPHER_fetch;

EVP_CIPHER *__wrap_EVP_CIPHER_fetch(OSSL_LIB_CTX *library, const char *name, const char *query)
{
    fetches++;
    return __real_EVP_CIPHER_fetch(library, name, query);
}

static void run(const char *name, bool encrypt, const uint8_t *in, uint8_t *out)
{
    uk_cipher *cipher = uk_cipher_new(NULL, name, key, encrypt);
    assert_non_null(cipher);
    assert_true(uk_cipher_run(cipher, iv, (uk_span){in, LEN}, out));
    uk_cipher_free(cipher);
}

/* Holds each protocol's cipher to EVP's result. Returns whether any was fetched. */
static bool check_all(void)
{
    fetches = 0;
    for (size_t i = 0; i < UK_PRIV_COUNT; i++) {
        const char *name = uk_priv_protocols[i].openssl_name;
        uint8_t expected[LEN], text[LEN];
        int len;
        EVP_CIPHER_CTX *evp = EVP_CIPHER_CTX_new();
        assert_true(EVP_EncryptInit_ex2(evp, EVP_get_cipherbyname(name), key, iv, NULL));
        assert_true(EVP_EncryptUpdate(evp, expected, &len, plaintext, LEN));
        EVP_CIPHER_CTX_free(evp);

        run(name, true, plaintext, text);
        assert_memory_equal(text, expected, LEN);
        run(name, false, text, text);
        assert_memory_equal(text, plaintext, LEN);
    }
    assert_null(uk_cipher_new(NULL, "AES-128-CF", key, true));
    assert_int_equal(ERR_peek_error(), 0);
    return fetches > 0;
}

static void a_process_fetches_unless_it_expects_few(void **state)
{
    (void)state;
    assert_true(check_all());
    uk_cipher_expect_few();
    assert_false(check_all());
}

static void an_excluded_provider_is_refused(void **state)
{
    (void)state;
    assert_true(EVP_set_default_properties(NULL, "provider=elsewhere"));
    assert_null(uk_cipher_new(NULL, "AES-128-CFB", key, true));
    assert_int_equal(ERR_peek_error(), 0);
    assert_true(EVP_set_default_properties(NULL, ""));
}

static void among_providers_evp_chooses(void **state)
{
    (void)state;
    OSSL_PROVIDER *second = OSSL_PROVIDER_load(NULL, "base");
    assert_true(check_all());
    assert_true(OSSL_PROVIDER_unload(second));
}

int main(void)
{
    const struct CMUnitTest in_order[] = {
        cmocka_unit_test(a_process_fetches_unless_it_expects_few),
        cmocka_unit_test(an_excluded_provider_is_refused),
        cmocka_unit_test(among_providers_evp_chooses),
    };
    /* This machine's configuration may load more providers. */
    OPENSSL_init_crypto(OPENSSL_INIT_NO_LOAD_CONFIG, NULL);
    return cmocka_run_group_tests(in_order, NULL, NULL);
}
