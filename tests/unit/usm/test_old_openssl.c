/*
 * The HMAC of OpenSSL's providers before 3.0.3, where EVP_MAC_init() without a key succeeds and
 * resets nothing (openssl/openssl#17811). The program is linked with --wrap=EVP_MAC_init.
 */
#include "fixture.h"
#include "usm/init.h"

#include <openssl/evp.h>

__typeof__(EVP_MAC_init) __real_EVP_MAC_init, __wrap_EVP_MAC_init;

static unsigned inits;

int __wrap_EVP_MAC_init(EVP_MAC_CTX *ctx, const unsigned char *key, size_t len,
                        const OSSL_PARAM params[])
{
    inits++;
    return key ? __real_EVP_MAC_init(ctx, key, len, params) : EVP_MAC_CTX_set_params(ctx, params);
}

static void one_key_serves_message_after_message(void **state)
{
    (void)state;
    enum { MAC_AT = 9, MESSAGES = 3 };
    static const uint8_t octets[UK_KEY_MAX] = "any key will do";
    for (size_t p = 0; p < UK_AUTH_COUNT; p++) {
        const uk_auth_protocol *auth = &uk_auth_protocols[p];
        uk_auth_key key;
        assert_true(uk_auth_key_init(&key, auth, (uk_span){octets, auth->key_len}));
        for (size_t i = 0; i < MESSAGES; i++) {
            uint8_t msg[100] = {(uint8_t)i};
            assert_true(uk_mac_sign(&key, msg, sizeof msg, MAC_AT));
            assert_true(hc_verify_embedded(&key.pads, msg, sizeof msg, MAC_AT, auth->mac_len,
                                           auth->mac_len));
            assert_true(uk_mac_verify(&key, (uk_span){msg, sizeof msg}, MAC_AT));
            msg[0] ^= 1;
            assert_false(uk_mac_verify(&key, (uk_span){msg, sizeof msg}, MAC_AT));
        }
        uk_auth_key_wipe(&key);
    }
    assert_true(inits >= UK_AUTH_COUNT * MESSAGES);
}

static void the_self_test_passes(void **state)
{
    (void)state;
    assert_true(uk_self_test());
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_key_serves_message_after_message),
        cmocka_unit_test(the_self_test_passes),
    };
    uk_set_backend(UK_OPENSSL);
    return uk_init() ? cmocka_run_group_tests(tests, NULL, NULL) : 1;
}
