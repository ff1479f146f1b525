/* RFC 3414 section 3.2, step by step. */
#include "fixture.h"

#include <stdio.h>

#define EXPECT(status, ...) assert_int_equal(receive_new(s, (recipe){__VA_ARGS__}), status)
#define EXPECT_TRAP(status, ...) EXPECT(status, .engine = THERE, .type = UK_PDU_TRAP, __VA_ARGS__)
#define assert_hint(text) assert_non_null(strstr(s->hint, text))

static void every_pair_of_protocols(void **state)
{
    station *s = *state;
    for (size_t i = 0; i < UK_AUTH_COUNT * UK_PRIV_COUNT; i++) {
        char line[128];
        snprintf(line, sizeof line, "u%zu %s auth-passphrase %s priv-passphrase", i,
                 uk_auth_protocols[i % UK_AUTH_COUNT].id.name,
                 uk_priv_protocols[i / UK_AUTH_COUNT].id.name);
        add_user(s, line);
        for (uk_level level = UK_NO_AUTH; level <= UK_AUTH_PRIV; level++) {
            EXPECT(UK_OK, .line = line, .level = level, .time = NOW);
            assert_int_equal(s->outcome.pdu.type, UK_PDU_GET);
            assert_int_equal(s->outcome.authentic, level >= UK_AUTH);
        }
    }
}

static void engine_ids(void **state)
{
    station *s = *state;
    add_user(s, OPS);
    EXPECT(UK_DISCOVERY, .engine = "", .level = UK_NO_AUTH);
    EXPECT(UK_FOREIGN_ENGINE, .engine = "", .type = UK_PDU_TRAP);
    EXPECT(UK_FOREIGN_ENGINE, .engine = THERE, .line = "nobody MD5 passphrase AES");
    EXPECT_TRAP(UK_NO_SUCH_USER, .line = "nobody MD5 passphrase");
    assert_hint("createUser -e 0x7468617420656e67696e65 ");
    EXPECT_TRAP(UK_OK, .flip_reportable = true);

    s->receiver.role = UK_AGENT;
    EXPECT_TRAP(UK_FOREIGN_ENGINE, .time = NOW);
    EXPECT(UK_DISCOVERY, .engine = "", .flip_reportable = true);
}

static void requests_for_another_engine_are_refused(void **state)
{
    station *s = *state;
    static const uk_pdu_type types[] = {UK_PDU_GET, UK_PDU_GET_NEXT, UK_PDU_GET_BULK, UK_PDU_SET,
                                        UK_PDU_INFORM};
    static const uint8_t zeros[PACKET_MAX];
    add_user(s, OPS);
    for (s->receiver.role = UK_AGENT; s->receiver.role <= UK_MANAGER; s->receiver.role++)
        for (size_t i = 0; i < 2 * UK_COUNT(types); i++)
            for (uk_level level = UK_NO_AUTH; level <= UK_AUTH_PRIV; level++)
                EXPECT(UK_FOREIGN_ENGINE, .engine = THERE, .type = types[i / 2], .level = level,
                       .time = NOW, .flip_reportable = i % 2);
    assert_int_equal(s->engines.table.count, 0);
    assert_memory_equal(s->plaintext, zeros, sizeof zeros);
}

static void informs_under_the_senders_engine(void **state)
{
    station *s = *state;
    const char *pinned = "-e 0x7468617420656e67696e65 pinned SHA auth-passphrase AES";
    add_user(s, OPS);
    add_user(s, pinned);
    EXPECT(UK_FOREIGN_ENGINE, .line = pinned, .engine = THERE, .type = UK_PDU_INFORM);
    s->receiver.takes_foreign_informs = true;
    for (uk_level level = UK_NO_AUTH; level <= UK_AUTH_PRIV; level++) {
        EXPECT(UK_OK, .line = pinned, .engine = THERE, .type = UK_PDU_INFORM, .level = level,
               .time = NOW);
        EXPECT(UK_FOREIGN_ENGINE, .line = pinned, .engine = THERE, .type = UK_PDU_SET,
               .level = level, .time = NOW);
        EXPECT(UK_FOREIGN_ENGINE, .engine = THERE, .type = UK_PDU_INFORM, .level = level,
               .time = NOW);
        EXPECT(UK_FOREIGN_ENGINE, .line = "nobody", .engine = THERE, .type = UK_PDU_INFORM,
               .level = UK_NO_AUTH, .flip_reportable = true);
    }
    EXPECT(UK_STALE_THERE, .line = pinned, .engine = THERE, .type = UK_PDU_INFORM);
    assert_null(strstr(s->hint, "relaxed"));
}

static void hints_fit_the_engine_id(void **state)
{
    station *s = *state;
    EXPECT(UK_NO_SUCH_USER, .time = NOW);
    assert_hint("'createUser NAME AUTH SECRET PRIV SECRET'");
    EXPECT(UK_NO_SUCH_USER, .engine = "", .level = UK_NO_AUTH, .type = UK_PDU_TRAP);
    assert_hint("has no engine ID");
    assert_null(strstr(s->hint, "-e"));

    const uk_outcome late = {.status = UK_TOO_OLD_TO_CHECK, .is_own_engine = true};
    assert_null(strstr(uk_message_hint(&(uk_message){0}, &late, s->hint), "relaxed"));
    uk_message_hint(&(uk_message){0}, &(uk_outcome){.status = UK_NO_SUCH_USER}, s->hint);
    assert_hint("names no user");
}

static void padding_is_no_part_of_a_message(void **state)
{
    station *s = *state;
    add_user(s, OPS);
    assert_null(configure(s, "usmkitReplayGuard", "yes"));
    packet p = make_message((recipe){.time = NOW});
    p.octets[p.len++] = 0xff;
    assert_int_equal(receive(s, &p), UK_OK);
    p.len--;
    assert_int_equal(receive(s, &p), UK_REPLAYED);
}

static void fields_out_of_range_are_named(void **state)
{
    static const struct {
        const char *hex;
        const char *hint;
    } cases[] = {
        {"3024020103300d020101020205dc0401000201030410300e04000201010201ff040004000400",
         "negative"},
        {"3024020103300d020101020205dc0401000201030410300e04000201ff020101040004000400",
         "negative"},
        {"3024020103300d020101020205dc0401000201030410300e04000201010401ff040004000400",
         "not valid"},
        {"3023020103300d020101020205dc040100020103040f300d04000201010200040004000400", "not valid"},
    };
    station *s = *state;
    for (size_t i = 0; i < UK_COUNT(cases); i++) {
        packet p = from_hex(cases[i].hex);
        uk_message msg;
        assert_int_equal(uk_message_parse(span_of(&p), &msg), UK_UNPARSABLE);
        uk_message_hint(&msg, &(uk_outcome){.status = UK_BAD_PARAMETERS}, s->hint);
        assert_hint(cases[i].hint);
    }
}

static void error_status_is_read_from_responses(void **state)
{
    (void)state;
    packet body = from_hex("020101020110");
    assert_int_equal(
        uk_error_status(&(uk_scoped_pdu){.type = UK_PDU_RESPONSE, .body = span_of(&body)}),
        UK_AUTHORIZATION_ERROR);
    assert_int_equal(
        uk_error_status(&(uk_scoped_pdu){.type = UK_PDU_GET_BULK, .body = span_of(&body)}), 0);
    assert_int_equal(uk_error_status(&(uk_scoped_pdu){.type = UK_PDU_RESPONSE}), 0);
    assert_string_equal(uk_level_name(UK_NO_AUTH), "noAuthNoPriv");
}

static void users_levels_and_macs(void **state)
{
    station *s = *state;
    add_user(s, "ops SHA auth-passphrase");
    add_user(s, "open");
    EXPECT(UK_NO_SUCH_USER, .line = "other", .level = UK_NO_AUTH);
    EXPECT(UK_LEVEL_UNSUPPORTED, .line = OPS);
    assert_hint("no privacy protocol");
    EXPECT(UK_LEVEL_UNSUPPORTED, .line = "open SHA auth-passphrase");
    assert_hint("no authentication protocol");
    EXPECT(UK_MAC_LENGTH, .line = "ops SHA-256 auth-passphrase");
    assert_string_equal(s->hint, "a 24-octet MAC means SHA-256; this user has SHA");
    EXPECT(UK_MAC_MISMATCH, .line = "ops MD5 auth-passphrase");
    assert_hint("or the sender uses MD5");
    assert_null(s->outcome.keys);
    EXPECT(UK_BAD_DATA, .level = UK_AUTH, .time = NOW, .scoped_hex = "0500");
    EXPECT(UK_BAD_DATA, .level = UK_NO_AUTH, .scoped_hex = "0500");
}

static void keys_of_the_wrong_length_serve_nobody(void **state)
{
    station *s = *state;
    uk_user *user = add_user(s, OPS);
    user->is.priv_key.octets.len--;
    EXPECT(UK_UNDECRYPTABLE, .time = NOW);
    assert_hint("privacy key does not fit AES");
    assert_null(uk_user_keys(user, uk_span_of_text(HERE), UK_AUTH_PRIV));
    user->is.auth_key.octets.len--;
    EXPECT(UK_KEY_UNUSABLE, .time = NOW);
}

static void nothing_is_kept_or_decrypted_before_the_mac_verifies(void **state)
{
    station *s = *state;
    uk_user *user = add_user(s, OPS);
    memset(s->plaintext, 0x55, sizeof s->plaintext);
    assert_null(configure(s, "usmkitReplayGuard", "yes"));
    EXPECT_TRAP(UK_MAC_MISMATCH, .line = "ops SHA other-passphrase AES priv-passphrase");
    EXPECT_TRAP(UK_OK, .level = UK_NO_AUTH, .time = {9, 9});
    assert_int_equal(s->plaintext[0], 0x55);
    assert_int_equal(s->engines.table.count + s->guard.table.count, 0);
    assert_null(user->recent);
}

static void own_time_window(void **state)
{
    station *s = *state;
    add_user(s, OPS);
    EXPECT(UK_OK, .time = {5, 850});
    EXPECT(UK_OK, .time = {5, 1150});
    EXPECT(UK_STALE_HERE, .time = {5, 849});
    EXPECT(UK_STALE_HERE, .time = {5, 1151});
    assert_hint("boots 5 time 1151 where boots 5 time 1000 is due");
    assert_non_null(s->outcome.keys);
    EXPECT(UK_STALE_HERE, .time = {4, 1000});
    EXPECT(UK_STALE_HERE, .time = {6, 1000});
    EXPECT(UK_STALE_HERE, .time = {0, 1});
    EXPECT(UK_TIME_SYNC, .time = {0, 0});
    s->receiver.time.boots = UK_TIME_MAX;
    EXPECT(UK_STALE_HERE, .time = {UK_TIME_MAX, 1000});
}

static void remote_time_window(void **state)
{
    station *s = *state;
    add_user(s, OPS);
    EXPECT_TRAP(UK_OK, .time = {3, 500});
    EXPECT_TRAP(UK_OK, .time = {3, 350});
    EXPECT_TRAP(UK_STALE_THERE, .time = {3, 349});
    assert_null(s->outcome.keys);
    EXPECT_TRAP(UK_STALE_THERE, .time = {2, 9999});
    s->receiver.now += 100;
    EXPECT_TRAP(UK_OK, .time = {3, 450});
    EXPECT_TRAP(UK_STALE_THERE, .time = {3, 449});
    s->receiver.now += 1000;
    EXPECT_TRAP(UK_OK, .time = {3, 500}); /* a clock that stands still */
    EXPECT_TRAP(UK_STALE_THERE, .time = {UK_TIME_MAX, 0});
    EXPECT_TRAP(UK_OK, .time = {4, 0});
    EXPECT_TRAP(UK_STALE_THERE, .time = {3, 500});

    const uk_clock nearly_over = {{7, UK_TIME_MAX - 1}, 0, true};
    assert_int_equal(uk_clock_read(&nearly_over, 5).boots, 8);
    assert_int_equal(uk_clock_read(&nearly_over, 5).time, 3);
}

static void relaxed_clock(void **state)
{
    station *s = *state;
    const char *strict = "strict SHA auth-passphrase";
    add_user(s, OPS);
    add_user(s, strict);
    assert_null(configure(s, "usmkitClock", "relaxed ops"));
    EXPECT_TRAP(UK_OK, .time = {3, 5000});
    EXPECT_TRAP(UK_OK, .time = {3, 1});
    EXPECT_TRAP(UK_OK, .time = {1, 1});
    EXPECT_TRAP(UK_STALE_THERE, .line = strict, .time = {3, 2});
    EXPECT(UK_OK, .engine = THERE, .type = UK_PDU_RESPONSE, .time = {1, 1});
    EXPECT_TRAP(UK_STALE_THERE, .line = strict, .time = {1, 2});
    EXPECT(UK_STALE_HERE, .time = {5, 1});

    uk_clock clock = {{3, 5000}, 0, true};
    s->receiver.session_clock = &clock;
    EXPECT(UK_OK, .engine = THERE, .type = UK_PDU_REPORT, .time = {1, 7});
    assert_true(clock.authentic && clock.latest.boots == 1 && clock.latest.time == 7);
}

static void decryption(void **state)
{
    station *s = *state;
    add_user(s, "ops SHA auth-passphrase AES-256 priv-passphrase");
    add_user(s, "old SHA auth-passphrase DES priv-passphrase");
    EXPECT(UK_UNDECRYPTABLE, .line = "ops SHA auth-passphrase AES-256-C priv-passphrase",
           .time = NOW);
    assert_hint("-C");
    EXPECT(UK_UNDECRYPTABLE, .line = "old SHA auth-passphrase DES other-passphrase", .time = NOW);
    EXPECT(UK_BAD_CIPHERTEXT_LENGTH, .line = "old SHA auth-passphrase AES", .time = NOW);

    /* Fields that our encoder will not get wrong. */
    packet p = make_message((recipe){.line = "old SHA auth-passphrase DES", .time = NOW});
    uk_message msg;
    uk_candidates found = {0};
    assert_int_equal(uk_message_parse(span_of(&p), &msg), UK_PARSED);
    uk_directory_match(&s->users, msg.user, msg.engine, &found);
    msg.data.len--;
    uk_process_incoming(&s->receiver, &msg, &found, s->plaintext, &s->outcome);
    assert_int_equal(s->outcome.status, UK_BAD_DATA);
    msg.priv_params.len = 7;
    uk_process_incoming(&s->receiver, &msg, &found, s->plaintext, &s->outcome);
    assert_int_equal(s->outcome.status, UK_BAD_SALT);
    msg.level = UK_AUTH;
    msg.priv_params.len = 17;
    uk_process_incoming(&s->receiver, &msg, &found, s->plaintext, &s->outcome);
    assert_int_equal(s->outcome.status, UK_BAD_SALT);
}

static void namesakes(void **state)
{
    station *s = *state;
    static const char *const lines[] = {
        "ops MD5 auth-passphrase",
        "ops SHA-256 auth-passphrase DES priv-passphrase",
        "ops SHA auth-passphrase DES priv-passphrase",
        "ops SHA auth-passphrase AES-256-C priv-passphrase",
        "ops SHA auth-passphrase AES-256-C next-passphrase",
        "ops SHA next-passphrase AES priv-passphrase",
    };
    for (size_t i = 0; i < UK_COUNT(lines); i++)
        add_user(s, lines[i]);
    for (size_t i = 0; i < 4 * UK_COUNT(lines); i++) {
        EXPECT(UK_OK, .line = lines[i / 4], .type = UK_PDU_TRAP, .engine = i % 2 ? THERE : "third");
        assert_int_equal(s->outcome.user->position, i / 4 + 1);
    }
    EXPECT_TRAP(UK_UNDECRYPTABLE, .line = "ops SHA next-passphrase AES next-passphrase");
    assert_int_equal(s->outcome.user->position, 6);
    EXPECT_TRAP(UK_MAC_MISMATCH, .line = "ops SHA-256 next-passphrase");
    assert_int_equal(s->outcome.user->position, 2);

    add_user(s, OPS);
    add_user(s, OPS);
    uk_user *ninth = make_user(OPS);
    assert_false(uk_directory_add(&s->users, ninth));
    uk_user_free(ninth);
}

static void forbidden_protocols(void **state)
{
    station *s = *state;
    const char *old = "ops MD5 auth-passphrase AES priv-passphrase";
    const char *des = "ops SHA auth-passphrase DES priv-passphrase";
    add_user(s, old);
    add_user(s, des);
    add_user(s, OPS);
    assert_null(configure(s, "usmkitForbid", "md5 DES"));
    EXPECT(UK_PROTOCOL_FORBIDDEN, .line = old, .time = NOW);
    assert_hint("names MD5");
    EXPECT(UK_PROTOCOL_FORBIDDEN, .line = des, .time = NOW);
    assert_hint("names DES");
    EXPECT(UK_OK, .line = des, .level = UK_AUTH, .time = NOW);
    EXPECT(UK_OK, .line = OPS, .time = NOW);

    assert_non_null(configure(s, "usmkitForbid", "SHA-2"));
    EXPECT(UK_PROTOCOL_FORBIDDEN, .line = OPS, .time = NOW);
    assert_hint("could not be read");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STATION_TEST(every_pair_of_protocols),
        STATION_TEST(engine_ids),
        STATION_TEST(requests_for_another_engine_are_refused),
        STATION_TEST(informs_under_the_senders_engine),
        STATION_TEST(hints_fit_the_engine_id),
        STATION_TEST(padding_is_no_part_of_a_message),
        STATION_TEST(fields_out_of_range_are_named),
        cmocka_unit_test(error_status_is_read_from_responses),
        STATION_TEST(users_levels_and_macs),
        STATION_TEST(keys_of_the_wrong_length_serve_nobody),
        STATION_TEST(nothing_is_kept_or_decrypted_before_the_mac_verifies),
        STATION_TEST(own_time_window),
        STATION_TEST(remote_time_window),
        STATION_TEST(relaxed_clock),
        STATION_TEST(decryption),
        STATION_TEST(namesakes),
        STATION_TEST(forbidden_protocols),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
