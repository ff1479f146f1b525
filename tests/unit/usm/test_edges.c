/* The refusals that no ordinary message or line reaches. */
#include "fixture.h"

#include <limits.h>
#include <openssl/evp.h>
#include <stdio.h>

static const uint8_t zeros[UK_ENGINE_MAX + 1];
static const uk_span long_name = {zeros, UK_NAME_MAX + 1};
static const uk_span long_id = {zeros, UK_ENGINE_MAX + 1};
static const uk_span none;

static void fields_past_their_limits(void **state)
{
    station *s = *state;
    const uk_user_view views[] = {{.name = long_name},
                                  {.engine = long_id},
                                  {.auth_key.octets = long_id},
                                  {.priv_key.octets = long_id}};
    for (size_t i = 0; i < UK_COUNT(views); i++)
        assert_null(uk_user_new(&views[i]));
    assert_null(uk_keys_new(long_id, none));
    assert_null(uk_keys_new(none, long_name));
    assert_null(uk_engines_add(&s->engines, long_id));

    uk_candidates found = {0};
    const uk_user *user = add_user(s, OPS);
    uk_directory_find(&s->users, long_name, none, &found);
    uk_directory_find(&s->users, user->is.name, long_id, &found);
    assert_int_equal(found.count, 0);
    for (int i = 0; i <= UK_CANDIDATES_MAX; i++)
        uk_directory_find(&s->users, user->is.name, none, &found);
    assert_int_equal(found.count, UK_CANDIDATES_MAX);
}

/* Keyed hashes do not collide on demand, so an entry is changed behind the table's back. */
static void an_equal_hash_is_no_match(void **state)
{
    station *s = *state;
    uk_engines_add(&s->engines, uk_span_of_text(THERE))->id[0] ^= 1;
    assert_null(uk_engines_find(&s->engines, uk_span_of_text(THERE)));

    uk_user *user = add_user(s, "-e 8001 " OPS);
    for (size_t at = 0; at <= user->is.name.len; at += user->is.name.len) {
        uk_candidates found = {0};
        user->storage[at] ^= 1; /* the name, then the engine ID */
        uk_directory_find(&s->users, uk_span_of_text("ops"), uk_span_of_text("\x80\x01"), &found);
        user->storage[at] ^= 1;
        assert_int_equal(found.count, 0);
    }
}

static void users_that_differ_in_any_key(void **state)
{
    (void)state;
    uk_user *user = make_user(OPS);
    uk_user_view others[] = {user->is, user->is, user->is, user->is, user->is, user->is};
    others[0].auth = &uk_auth_protocols[0];
    others[1].priv = NULL;
    others[2].auth_key.kind = UK_LOCALIZED_KEY;
    others[3].auth_key.octets.len--;
    others[4].auth_key.octets.data = zeros;
    others[5].priv_key.octets.data = zeros;
    assert_true(uk_user_has_keys(user, &user->is));
    for (size_t i = 0; i < UK_COUNT(others); i++)
        assert_false(uk_user_has_keys(user, &others[i]));
    uk_user_free(user);
}

static void users_without_a_key_get_none(void **state)
{
    (void)state;
    uk_user *user = make_user(OPS);
    user->is.priv_key = (uk_key_view){UK_LOCALIZED_KEY, {zeros, 15}};
    assert_null(uk_user_keys(user, none, UK_AUTH_PRIV));
    user->is.auth_key = (uk_key_view){UK_LOCALIZED_KEY, {zeros, 19}};
    assert_null(uk_user_keys(user, none, UK_AUTH));
    user->is.auth_key.octets.len = 20;
    user->is.priv_key.kind = UK_NO_SECRET;
    assert_null(uk_user_keys(user, none, UK_AUTH_PRIV));
    user->is.auth_key.kind = UK_NO_SECRET;
    uk_keys *keys = uk_user_localize(user, none);
    assert_null(keys->auth.protocol);
    assert_false(uk_user_add_priv_key(user, keys));
    uk_keys_release(keys);
    uk_user_free(user);

    uk_user_line line = {.auth_secret = {.kind = UK_PASSPHRASE, .len = 8, .octets = "password"}};
    uint8_t master[UK_KEY_MAX];
    assert_false(uk_user_line_derive(&line, NULL));
    assert_false(uk_passphrase_to_key(uk_auth_protocols, none, NULL, master));
}

static void ciphers_refuse_what_they_cannot_take(void **state)
{
    (void)state;
    uk_priv_key des = {.protocol = uk_priv_by_name("DES", UK_WHOLE_NAME)};
    uint8_t out[8];
    assert_false(uk_encrypt(&des, NOW, zeros, (uk_span){zeros, 7}, out));
    assert_false(uk_encrypt(&des, NOW, zeros, (uk_span){zeros, (size_t)INT_MAX + 1}, out));

    EVP_default_properties_enable_fips(NULL, 1);
    bool under_fips = uk_encrypt(&des, NOW, zeros, (uk_span){zeros, 8}, out);
    EVP_default_properties_enable_fips(NULL, 0);
    assert_false(under_fips);
    assert_true(uk_encrypt(&des, NOW, zeros, (uk_span){zeros, 8}, out));
    uk_priv_key_wipe(&des);
}

static void messages_that_belong_to_nobody(void **state)
{
    station *s = *state;
    add_user(s, OPS);
    assert_int_equal(receive_new(s, (recipe){.engine = "", .type = UK_PDU_TRAP}),
                     UK_FOREIGN_ENGINE);
    assert_int_equal(
        receive_new(s, (recipe){.engine = THERE, .type = UK_PDU_TRAP, .time = {UK_TIME_MAX, 0}}),
        UK_STALE_THERE);

    packet p = make_message((recipe){.time = NOW, .level = UK_NO_AUTH});
    ((uint8_t *)memmem(p.octets, p.len, "ops", 3))[2] = '\0';
    assert_int_equal(receive(s, &p), UK_NO_SUCH_USER);
    assert_non_null(strstr(s->hint, "NUL"));
    s->receiver.role = UK_AGENT;
    assert_int_equal(receive(s, &p), UK_NO_SUCH_USER);
}

static void a_mac_of_no_protocols_length(void **state)
{
    station *s = *state;
    add_user(s, OPS);
    packet p = make_message((recipe){.time = NOW, .level = UK_NO_AUTH});
    ((uint8_t *)memmem(p.octets, p.len, "\x04\x01\x04", 3))[2] |= 1; /* the auth flag */
    assert_int_equal(receive(s, &p), UK_MAC_LENGTH);
    assert_non_null(strstr(s->hint, "no protocol has a 0-octet MAC"));
}

static void reports_without_a_counter(void **state)
{
    (void)state;
    static const char *const lists[] = {"", "3000", "30023000", "3005300306012b"};
    for (size_t i = 0; i < UK_COUNT(lists); i++) {
        char hex[64];
        snprintf(hex, sizeof hex, "020101020100020100%s", lists[i]);
        const packet body = from_hex(hex);
        const uk_scoped_pdu report = {.type = UK_PDU_REPORT, .body = span_of(&body)};
        assert_int_equal(uk_report_of(&report), UK_REPORT_OTHER);
    }
}

static void lines_with_no_value(void **state)
{
    station *s = *state;
    for (size_t i = 0; i < UK_POLICY_TOKEN_COUNT; i++)
        assert_non_null(uk_policy_tokens[i].apply(&s->policy, ""));
    assert_null(uk_auth_by_name("", UK_ABBREVIATED));
}

static void spans_sort_as_an_index_does(void **state)
{
    static const char *const sorted[] = {"", "b", "aa", "ab"};
    (void)state;
    for (size_t i = 0; i < UK_COUNT(sorted); i++) {
        for (size_t j = 0; j < UK_COUNT(sorted); j++) {
            int order = uk_span_compare(uk_span_of_text(sorted[i]), uk_span_of_text(sorted[j]));
            assert_int_equal((order > 0) - (order < 0), (i > j) - (i < j));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spans_sort_as_an_index_does),
        STATION_TEST(fields_past_their_limits),
        STATION_TEST(an_equal_hash_is_no_match),
        cmocka_unit_test(users_that_differ_in_any_key),
        cmocka_unit_test(users_without_a_key_get_none),
        cmocka_unit_test(ciphers_refuse_what_they_cannot_take),
        STATION_TEST(messages_that_belong_to_nobody),
        STATION_TEST(a_mac_of_no_protocols_length),
        cmocka_unit_test(reports_without_a_counter),
        STATION_TEST(lines_with_no_value),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
