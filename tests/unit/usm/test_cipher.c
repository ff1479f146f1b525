/* The ciphers, and what OpenSSL's configuration makes of each protocol. */
#include "fixture.h"
#include "usm/crypto/usable.h"

#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/provider.h>

enum { LEN = 48 };
static const uint8_t key[] = "a key as long as any cipher's is", iv[] = "sixteen octets..";
static const uint8_t plaintext[] = "three blocks of AES, which are six blocks of DES";

static void run(const char *name, bool encrypt, const uint8_t *in, uint8_t *out)
{
    uk_cipher *cipher = uk_cipher_new(name, key, encrypt);
    assert_non_null(cipher);
    assert_true(uk_cipher_run(cipher, iv, (uk_span){in, LEN}, out));
    uk_cipher_free(cipher);
}

static void each_cipher_gives_evps_result(void **state)
{
    (void)state;
    for (size_t i = 0; i < UK_PRIV_COUNT; i++) {
        const char *name = uk_priv_protocols[i].openssl_name;
        if (strcmp(name, UK_SINGLE_DES) == 0)
            continue;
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
    assert_null(uk_cipher_new("AES-128-CF", key, true));
    assert_int_equal(ERR_peek_error(), 0);
}

/* FIPS 81's example of CBC. Under a salt of zeros, the pre-IV is the IV. */
static void des_gives_the_standards_result(void **state)
{
    (void)state;
    static const uint8_t salt[UK_SALT_LEN];
    const uk_span example = uk_span_of_text("Now is the time for all ");
    uk_priv_key des = {.protocol = uk_priv_by_name("DES", UK_WHOLE_NAME)};
    memcpy(des.octets, from_hex("0123456789abcdef1234567890abcdef").octets, des.protocol->key_len);
    for (int message = 0; message < 2; message++) {
        uint8_t text[LEN];
        assert_true(uk_encrypt(&des, NOW, salt, example, text));
        assert_hex(text, "e5c7cdde872bf27c43e934008c389c0f683788499a7c05f6");
        assert_true(uk_decrypt(&des, NOW, salt, (uk_span){text, example.len}, text));
        assert_memory_equal(text, example.data, example.len);
    }
    uk_priv_key_wipe(&des);
}

static void check_all_usable(bool hashes, bool ciphers)
{
    for (size_t i = 0; i < UK_AUTH_COUNT; i++)
        assert_int_equal(uk_auth_is_usable(&uk_auth_protocols[i]), hashes);
    for (size_t i = 0; i < UK_PRIV_COUNT; i++)
        assert_int_equal(uk_priv_is_usable(&uk_priv_protocols[i]), ciphers);
    assert_int_equal(ERR_peek_error(), 0);
}

static void check_policy(bool allows)
{
    uk_set_backend(UK_BY_OPENSSL_POLICY);
    assert_int_equal(uk_active_backend(), allows ? UK_NATIVE : UK_OPENSSL);
    check_all_usable(allows, allows);
    uk_set_backend(UK_NATIVE);
    check_all_usable(true, allows);
}

static void default_properties_decide(void **state)
{
    (void)state;
    static const struct {
        const char *properties;
        bool allows;
    } cases[] = {
        {"provider=elsewhere", false}, {"provider!=default", false},  {"fips=yes", false},
        {"provider=default", true},    {"?provider=elsewhere", true}, {"", true},
    };
    for (size_t i = 0; i < UK_COUNT(cases); i++) {
        assert_true(EVP_set_default_properties(NULL, cases[i].properties));
        check_policy(cases[i].allows);
    }
}

static void so_do_the_active_providers(void **state)
{
    (void)state;
    OSSL_LIB_CTX *library = OSSL_LIB_CTX_new();
    OSSL_PROVIDER *base = OSSL_PROVIDER_load(library, "base");
    OSSL_LIB_CTX *before = OSSL_LIB_CTX_set0_default(library);
    check_policy(false);
    OSSL_LIB_CTX_set0_default(before);
    assert_true(OSSL_PROVIDER_unload(base));
    OSSL_LIB_CTX_free(library);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_cipher_gives_evps_result),
        cmocka_unit_test(des_gives_the_standards_result),
        cmocka_unit_test(default_properties_decide),
        cmocka_unit_test(so_do_the_active_providers),
    };
    /* This machine's configuration may load more providers. */
    OPENSSL_init_crypto(OPENSSL_INIT_NO_LOAD_CONFIG, NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
