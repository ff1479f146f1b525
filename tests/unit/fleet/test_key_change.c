#include "fixture.h"

#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

#include "fleet/rotate/key_change.h"
#include "usm/init.h"

static void the_vectors_of_rfc_3414(void **state)
{
    char hash[8];
    char fields[4][2 * FL_KEY_CHANGE_MAX + 1];
    unsigned count = 0;
    FILE *file = fopen(KEY_CHANGES_TSV, "r");
    (void)state;
    if (!file)
        skip();
    assert_int_equal(fscanf(file, "%*[^\n]"), 0);
    for (; fscanf(file, "%*s %7s %256s %256s %256s %256s", hash, fields[0], fields[1], fields[2],
                  fields[3]) == 5;
         count++) {
        packet change = from_hex(fields[2]);
        const packet old_key = from_hex(fields[0]);
        const packet new_key = from_hex(fields[1]);
        assert_true(fl_key_change(uk_auth_by_name(hash, UK_WHOLE_NAME), old_key.octets,
                                  new_key.octets, change.len, change.octets));
        assert_hex(change.octets, fields[3]);
    }
    fclose(file);
    assert_true(count >= 3);
}

/* The vectors have no key that is longer than its hash. */
static void net_snmp_decodes_every_length(void **state)
{
    (void)state;
    for (const uk_auth_protocol *auth = uk_auth_protocols; auth < uk_auth_protocols + UK_AUTH_COUNT;
         auth++) {
        oid name[UK_COUNT(auth->id.oid)];
        for (size_t i = 0; i < auth->id.oid_len; i++)
            name[i] = auth->id.oid[i];
        for (size_t len = 16; len <= UK_KEY_MAX; len += 4) {
            uint8_t keys[2][UK_KEY_MAX];
            uint8_t change[FL_KEY_CHANGE_MAX];
            uint8_t decoded[UK_KEY_MAX];
            size_t decoded_len = sizeof decoded;
            assert_true(uk_random(keys, sizeof keys) && uk_random(change, len));
            assert_true(fl_key_change(auth, keys[0], keys[1], len, change));
            assert_int_equal(decode_keychange(name, (u_int)auth->id.oid_len, keys[0], len, change,
                                              2 * len, decoded, &decoded_len),
                             SNMPERR_SUCCESS);
            assert_memory_equal(decoded, keys[1], len);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_vectors_of_rfc_3414),
        cmocka_unit_test(net_snmp_decodes_every_length),
    };
    return !uk_init() || run_on_both_backends(tests, UK_COUNT(tests));
}
