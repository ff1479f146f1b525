/* authenticateOutgoingMsg and authenticateIncomingMsg. */
#include "fixture.h"

#include "usm/auth.h"
#include "usm/base/ber.h"

#include <openssl/hmac.h>

static uk_auth_key key_for(const uk_auth_protocol *protocol)
{
    static const uint8_t octets[UK_KEY_MAX] = "the same octets serve as every protocol's key";
    uk_auth_key key;
    assert_true(uk_auth_key_init(&key, protocol, (uk_span){octets, protocol->key_len}));
    return key;
}

/* The engine ID and the body hold zeros too, to mislead anyone who searches for the field. */
static packet unsigned_message(size_t mac_len, size_t *mac_at)
{
    static const uint8_t zeros[64];
    packet head = from_hex("020103300d020101020205c0040105020103");
    uint8_t fields[256];
    uint8_t *end = uk_ber_write_octets(fields, (uk_span){zeros, 12});
    end = uk_ber_write_uint31(uk_ber_write_uint31(end, 1), 1);
    end = uk_ber_write_octets(end, uk_span_of_text("ops"));
    end = uk_ber_write_octets(end, (uk_span){zeros, mac_len});
    size_t len = (size_t)(uk_ber_write_octets(end, (uk_span){zeros, 0}) - fields);

    packet p;
    end = uk_ber_write_header(p.octets, UK_BER_SEQUENCE,
                              head.len + uk_ber_size(uk_ber_size(len)) + uk_ber_size(sizeof zeros));
    end = uk_ber_write_header(uk_span_copy(end, span_of(&head)), UK_BER_OCTETS, uk_ber_size(len));
    end = uk_span_copy(uk_ber_write_header(end, UK_BER_SEQUENCE, len), (uk_span){fields, len});
    *mac_at = (size_t)(end - p.octets) - 2 - mac_len;
    p.len = (size_t)(uk_ber_write_octets(end, (uk_span){zeros, sizeof zeros}) - p.octets);
    return p;
}

/* Signed by OpenSSL, with the MAC cut to any length. */
static packet reference_message(const uk_auth_key *key, size_t mac_len)
{
    size_t mac_at;
    packet p = unsigned_message(mac_len, &mac_at);
    uint8_t mac[EVP_MAX_MD_SIZE] = {0};
    assert_non_null(HMAC(EVP_get_digestbyname(key->protocol->openssl_name), key->octets,
                         (int)key->protocol->key_len, p.octets, p.len, mac, NULL));
    memcpy(p.octets + mac_at, mac, mac_len);
    return p;
}

static bool verifies(uk_auth_key *key, const packet *p)
{
    const packet before = *p;
    uk_message msg;
    bool ok = uk_message_parse(span_of(p), &msg) == UK_PARSED && authenticateIncomingMsg(key, &msg);
    assert_memory_equal(p->octets, before.octets, p->len);
    return ok;
}

static void signs_as_openssl_does_whatever_the_field_held(void **state)
{
    (void)state;
    for (size_t i = 0; i < UK_AUTH_COUNT; i++) {
        uk_auth_key key = key_for(&uk_auth_protocols[i]);
        size_t mac_at;
        packet p = unsigned_message(key.protocol->mac_len, &mac_at);
        packet expected = reference_message(&key, key.protocol->mac_len);
        memset(p.octets + mac_at, 0xee, key.protocol->mac_len);
        assert_true(authenticateOutgoingMsg(&key, p.octets, p.len));
        assert_memory_equal(p.octets, expected.octets, p.len);
        assert_false(authenticateOutgoingMsg(&key, p.octets, p.len - 1));
        uk_auth_key_wipe(&key);
    }
}

static void each_single_bit_change_is_refused(void **state)
{
    (void)state;
    for (size_t i = 0; i < UK_AUTH_COUNT; i++) {
        uk_auth_key key = key_for(&uk_auth_protocols[i]);
        packet p = reference_message(&key, key.protocol->mac_len);
        for (size_t bit = 0; bit < 8 * p.len; bit++) {
            assert_true(verifies(&key, &p));
            p.octets[bit / 8] ^= (uint8_t)(1 << bit % 8);
            assert_false(verifies(&key, &p));
            p.octets[bit / 8] ^= (uint8_t)(1 << bit % 8);
        }
        uk_auth_key_wipe(&key);
    }
}

/* Each of these MACs is right as far as it goes: 0, 1, 11, 13, 20 and every other length. */
static void only_the_protocols_mac_length_passes(void **state)
{
    (void)state;
    static const size_t lengths[UK_AUTH_COUNT] = {12, 12, 16, 24, 32, 48};
    for (size_t i = 0; i < UK_AUTH_COUNT; i++) {
        uk_auth_key key = key_for(&uk_auth_protocols[i]);
        for (size_t len = 0; len <= HC_MAX_DIGEST; len++) {
            packet p = reference_message(&key, len);
            assert_int_equal(verifies(&key, &p), len == lengths[i]);
            assert_int_equal(authenticateOutgoingMsg(&key, p.octets, p.len), len == lengths[i]);
        }
        uk_auth_key_wipe(&key);
    }
}

static void a_field_outside_the_message_is_refused(void **state)
{
    (void)state;
    uk_auth_key key = key_for(uk_auth_protocols);
    uint8_t text[20] = {0};
    assert_false(uk_mac_sign(&key, text, sizeof text, 9));
    assert_false(uk_mac_verify(&key, (uk_span){text, sizeof text}, 21));
    uk_auth_key_wipe(&key);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(signs_as_openssl_does_whatever_the_field_held),
        cmocka_unit_test(each_single_bit_change_is_refused),
        cmocka_unit_test(only_the_protocols_mac_length_passes),
        cmocka_unit_test(a_field_outside_the_message_is_refused),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
