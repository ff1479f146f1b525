/* A master key of zeros, and what is localized from it, signs, encrypts and admits nothing. */
#include "fixture.h"

#include "usm/base/text.h"

#include <stdio.h>

static const uint8_t zeros[UK_KEY_MAX];
static const uint8_t sound[UK_KEY_MAX] = "a key that somebody has derived";

typedef enum { ZERO_MASTER, ZERO_LOCALIZED, LOCALIZED_FROM_ZEROS, FORM_COUNT } blank_form;

static uk_key_view blank_key(const uk_auth_protocol *auth, blank_form form, uint8_t *octets)
{
    memset(octets, 0, UK_KEY_MAX);
    if (form == LOCALIZED_FROM_ZEROS)
        assert_true(uk_localize_key(auth, zeros, uk_span_of_text(HERE), octets));
    return (uk_key_view){form == ZERO_MASTER ? UK_MASTER_KEY : UK_LOCALIZED_KEY,
                         {octets, auth->key_len}};
}

static uk_user_view sound_user(const uk_auth_protocol *auth, const char *engine)
{
    const uk_key_view key = {UK_MASTER_KEY, {sound, auth->key_len}};
    return (uk_user_view){.name = uk_span_of_text("ops"),
                          .engine = uk_span_of_text(engine),
                          .auth = auth,
                          .priv = uk_priv_by_name("AES", UK_WHOLE_NAME),
                          .auth_key = key,
                          .priv_key = key};
}

/* The highest level at which the user, having met that engine, has keys for it. */
static uk_level best_level(uk_user *user, const char *engine)
{
    uk_level best = UK_NO_AUTH;
    uk_user_meet(user, uk_span_of_text(engine));
    for (uk_level level = UK_AUTH; level <= UK_AUTH_PRIV; level++) {
        uk_keys *keys = uk_user_keys(user, uk_span_of_text(engine), level);
        assert_int_equal(keys != NULL, uk_user_is_usable(user, level));
        best = keys ? level : best;
        uk_keys_release(keys);
    }
    return best;
}

static void assert_best_level(uk_user_view view, uk_level expected)
{
    uk_user *user = uk_user_new(&view);
    assert_non_null(user);
    assert_int_equal(best_level(user, HERE), expected);
    uk_user_free(user);
}

static void check_each_form(const uk_auth_protocol *auth, const char *engine)
{
    uint8_t octets[UK_KEY_MAX];
    assert_best_level(sound_user(auth, engine), UK_AUTH_PRIV);
    for (blank_form form = 0; form < FORM_COUNT; form++) {
        uk_user_view view = sound_user(auth, engine);
        view.auth_key = blank_key(auth, form, octets);
        assert_best_level(view, UK_NO_AUTH);

        view = sound_user(auth, engine);
        view.priv_key = blank_key(auth, form, octets);
        assert_best_level(view, UK_AUTH);
        if (form != ZERO_MASTER) {
            view.priv_key.octets.len = view.priv->key_len; /* Net-SNMP cuts it to the cipher's */
            assert_best_level(view, UK_AUTH);
        }
    }
}

static void no_form_of_it_is_usable(void **state)
{
    (void)state;
    for (size_t i = 0; i < UK_AUTH_COUNT; i++) {
        check_each_form(&uk_auth_protocols[i], HERE);
        check_each_form(&uk_auth_protocols[i], "");
    }
}

static void one_bit_makes_a_key(void **state)
{
    (void)state;
    for (size_t i = 0; i < UK_AUTH_COUNT; i++) {
        for (blank_form form = 0; form < FORM_COUNT; form++) {
            uint8_t octets[UK_KEY_MAX];
            uk_user_view view = sound_user(&uk_auth_protocols[i], HERE);
            view.auth_key = blank_key(view.auth, form, octets);
            octets[view.auth->key_len - 1] ^= 1;
            assert_best_level(view, UK_AUTH_PRIV);
        }
    }
}

static void keys_of_an_earlier_meeting_do_not_hide_it(void **state)
{
    (void)state;
    uint8_t octets[UK_KEY_MAX];
    uk_user_view view = sound_user(uk_auth_by_name("SHA", UK_WHOLE_NAME), "");
    view.auth_key = blank_key(view.auth, LOCALIZED_FROM_ZEROS, octets);
    uk_user *user = uk_user_new(&view);
    assert_int_equal(best_level(user, THERE), UK_AUTH_PRIV);
    assert_int_equal(best_level(user, HERE), UK_NO_AUTH);
    uk_user_free(user);

    view.engine = uk_span_of_text(HERE);
    user = uk_user_new(&view);
    assert_int_equal(best_level(user, THERE), UK_NO_AUTH);
    uk_user_free(user);
}

/* The sender has to be a user that has not met the engine, as no other would use the key. */
static void check_refusal(station *s, const char *before_key, uk_status expected)
{
    uint8_t octets[UK_KEY_MAX];
    char hex[UK_HEX_SIZE(UK_KEY_MAX)];
    char line[UK_USER_LINE_SIZE];
    uk_key_view key =
        blank_key(uk_auth_by_name("SHA", UK_WHOLE_NAME), LOCALIZED_FROM_ZEROS, octets);
    snprintf(line, sizeof line, "%s -l 0x%s", before_key, uk_hex(key.octets, hex, sizeof hex));
    uk_user_meet(add_user(s, line), uk_span_of_text(HERE));
    assert_int_equal(receive_new(s, (recipe){.line = line, .time = NOW}), expected);
    assert_non_null(strstr(s->hint, "zeros"));
}

static void a_message_under_it_is_refused(void **state)
{
    check_refusal(*state, "signer SHA", UK_KEY_UNUSABLE);
    check_refusal(*state, "hider SHA auth-passphrase AES", UK_UNDECRYPTABLE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_form_of_it_is_usable),
        cmocka_unit_test(one_bit_makes_a_key),
        cmocka_unit_test(keys_of_an_earlier_meeting_do_not_hide_it),
        STATION_TEST(a_message_under_it_is_refused),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
