/* usmkitUser lines and the policy tokens. */
#include "fixture.h"

#define KEY16 "000102030405060708090a0b0c0d0e0f"

static void words_are_read_as_net_snmp_reads_them(void **state)
{
    (void)state;
    uk_user_line line;
    assert_null(uk_user_line_parse(" -e 0X80Ab\t'o p' sha-2 \"a \\\"b\\\" #c d\" aes256c "
                                   "with\\ space#in # comment\r\n",
                                   &line));
    assert_hex(line.engine, "80ab");
    assert_string_equal(line.name, "o p");
    assert_string_equal(line.auth->id.name, "SHA-224");
    assert_string_equal((char *)line.auth_secret.octets, "a \"b\" #c d");
    assert_string_equal(line.priv->id.name, "AES-256-C");
    assert_string_equal((char *)line.priv_secret.octets, "with space#in");
}

static void keys_are_written_so_that_they_read_back(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"u", "u"},
        {"-M -e 8001 '#a \"b' MD5 maplesyrup DES -l " KEY16,
         "-M -e 0x8001 \\#a\\ \\\"b MD5 -m 0x9faf3283884e92834ebc9847d8edd963 DES -l 0x" KEY16},
        {"u md5 -l " KEY16 " aes", "u MD5 -l 0x" KEY16 " AES"},
    };
    for (size_t i = 0; i < UK_COUNT(cases); i++) {
        for (size_t from = 0; from < 2; from++) {
            uk_user_line line;
            char text[UK_USER_LINE_SIZE];
            assert_null(uk_user_line_parse(cases[i][from], &line));
            assert_true(uk_user_line_derive(&line, NULL));
            uk_user_line_format(&line, text);
            assert_string_equal(text, cases[i][1]);
        }
    }
}

static void bad_lines_are_named_without_their_secrets(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "user name"},
        {"-e", "engine ID"},
        {"-e 800 u", "engine ID"},
        {"-e 80zz u", "engine ID"},
        {"-e " KEY16 KEY16 KEY16 KEY16 "00 u", "engine ID"},
        {KEY16 "x SHA hunter2-hunter2", "user name"},
        {"u hunter2-hunter2", "unknown authentication"},
        {"u SHA", "needs a passphrase"},
        {"u SHA hunter2", "at least 8"},
        {"u SHA hunter2-hunter2 AES hunter2", "at least 8"},
        {"u SHA hunter2 hunter2", "unknown privacy"},
        {"u SHA 'hunter2-hunter2", "not closed"},
        {"u SHA '' AES", "empty"},
        {"u SHA hunter2-hunter2 AES hunter2-hunter2 hunter2", "too many"},
        {"u SHA -m hunter2", "hex digits"},
        {"u SHA -m " KEY16, "too short"},
        {"u SHA -l " KEY16, "wrong length"},
        {"u MD5 -l " KEY16 " AES -l 0011", "too short"},
    };
    uk_user_line line;
    for (size_t i = 0; i < UK_COUNT(cases); i++) {
        const char *error = uk_user_line_parse(cases[i][0], &line);
        if (!error || !strstr(error, cases[i][1]) || strstr(error, "hunter"))
            fail_msg("%s: %s", cases[i][0], error ? error : "accepted");
    }

    char text[2048] = "u SHA ";
    memset(text + 6, 'x', UK_PASSPHRASE_MAX);
    assert_null(uk_user_line_parse(text, &line));
    text[6 + UK_PASSPHRASE_MAX] = 'x';
    assert_non_null(uk_user_line_parse(text, &line));
    assert_false(uk_secret_set(&line.auth_secret, UK_PASSPHRASE, uk_span_of_text(text)));
    assert_non_null(uk_user_line_check(&(uk_user_line){.priv = uk_priv_protocols}));
}

static void good_policy_lines(void **state)
{
    station *s = *state;
    assert_null(configure(s, "usmkitReplayGuard", "TRUE # comment"));
    assert_true(s->policy.replay_guard);
    assert_null(configure(s, "usmkitReplayGuard", "0"));
    assert_false(s->policy.replay_guard);
    assert_null(configure(s, "usmkitCrypto", "OpenSSL"));
    assert_int_equal(s->policy.backend, UK_OPENSSL);
    assert_null(configure(s, "usmkitCrypto", "native"));
    assert_int_equal(s->policy.backend, UK_NATIVE);
    assert_null(configure(s, "usmkitMaxEngines", "100000000"));
    assert_int_equal(s->policy.max_engines, 100000000);
    assert_null(configure(s, "usmkitNotify", "5"));
    assert_int_equal(s->policy.burst_threshold, 5);
    assert_null(configure(s, "usmkitNotify", "no"));
    assert_int_equal(s->policy.burst_threshold, 0);
    assert_null(configure(s, "usmkitForbid", "MD5, DES,3DES , SHA"));
    assert_true(s->policy.forbidden_auth[0] && s->policy.forbidden_auth[1]);
    assert_true(s->policy.forbidden_priv[0] && s->policy.forbidden_priv[1]);
    assert_null(s->policy.lockout);
    for (int i = 0; i < 20; i++)
        assert_null(configure(s, "usmkitClock", "relaxed 'a b'"));
    assert_true(uk_policy_is_relaxed(&s->policy, uk_span_of_text("a b")));
    assert_false(uk_policy_is_relaxed(&s->policy, uk_span_of_text("a")));
}

static void hints_and_saved_users(void **state)
{
    static const struct {
        const char *text;
        uk_hints_mode mode;
    } modes[] = {{"no", UK_HINTS_NO}, {"Syslog", UK_HINTS_SYSLOG}, {"yes", UK_HINTS_YES}};
    station *s = *state;
    for (size_t i = 0; i < UK_COUNT(modes); i++) {
        assert_null(configure(s, "usmkitHints", modes[i].text));
        assert_int_equal(s->policy.hints, modes[i].mode);
    }
    assert_non_null(configure(s, "usmkitHints", "stderr"));
    assert_int_equal(s->policy.hints, UK_HINTS_YES);

    assert_null(configure(s, "usmkitSavedUsers", "ignore"));
    assert_true(s->policy.ignore_saved_users);
    assert_null(configure(s, "usmkitSavedUsers", "use"));
    assert_false(s->policy.ignore_saved_users);
    assert_non_null(configure(s, "usmkitSavedUsers", "keep"));
    assert_true(s->policy.ignore_saved_users);
}

static void bad_policy_lines_fail_closed(void **state)
{
    station *s = *state;
    static const char *const lists[] = {"MD55", "MD5,DSE", ",", "MD5 'DES", "SHA-2", "MD5 DSE", ""};
    static const char *const counts[] = {"0",         "-1",  "1e6",
                                         "100000001", "5 5", "99999999999999999999999"};
    static const char *const clocks[] = {"relaxed", "relax ops", "ops", "relaxed ops other",
                                         ("relaxed ops" KEY16)};
    for (size_t i = 0; i < UK_COUNT(lists); i++) {
        s->policy.lockout = NULL;
        assert_non_null(configure(s, "usmkitForbid", lists[i]));
        assert_non_null(uk_policy_forbids(&s->policy, &uk_auth_protocols[5], NULL, UK_AUTH));
    }
    for (size_t i = 0; i < UK_COUNT(counts); i++)
        assert_non_null(configure(s, "usmkitMaxEngines", counts[i]));
    assert_int_equal(s->policy.max_engines, UK_ENGINES_DEFAULT_MAX);
    for (size_t i = 0; i < UK_COUNT(clocks); i++)
        assert_non_null(configure(s, "usmkitClock", clocks[i]));
    assert_int_equal(s->policy.relaxed_users.table.count, 0);
    assert_non_null(configure(s, "usmkitReplayGuard", "no thanks"));
    assert_true(s->policy.replay_guard);
    assert_non_null(configure(s, "usmkitCrypto", "nativ"));
    assert_int_equal(s->policy.backend, UK_OPENSSL);
    assert_non_null(configure(s, "usmkitNotify", "never"));
    assert_int_equal(s->policy.burst_threshold, 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_are_read_as_net_snmp_reads_them),
        cmocka_unit_test(keys_are_written_so_that_they_read_back),
        cmocka_unit_test(bad_lines_are_named_without_their_secrets),
        STATION_TEST(good_policy_lines),
        STATION_TEST(hints_and_saved_users),
        STATION_TEST(bad_policy_lines_fail_closed),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
