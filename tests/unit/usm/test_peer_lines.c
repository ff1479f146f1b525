/* What serves the lines for one peer, and the choice among a user's lines. */
#include "fixture.h"

#include <arpa/inet.h>

#define NAME(text) uk_span_of_text(text)
#define WRONG_DIGEST_REPORT \
    "302204000400a81c0201010201000201003011300f060a2b060106030f01010500410101"

static void overridden_names(void **state)
{
    station *s = *state;
    assert_null(configure(s, "usmkitOverride", "ops \"two words\" ops"));
    assert_non_null(configure(s, "usmkitOverride", ""));
    assert_non_null(configure(s, "usmkitOverride", "mon 123456789012345678901234567890123"));
    assert_true(uk_policy_overrides(&s->policy, NAME("ops")));
    assert_true(uk_policy_overrides(&s->policy, NAME("two words")));
    assert_false(uk_policy_overrides(&s->policy, NAME("mon")));
}

static void a_doubtful_line_starts_no_wall_clock(void **state)
{
    station *s = *state;
    assert_null(configure(s, "usmkitOwnClock", "wall"));
    assert_true(s->policy.wall_clock);
    assert_non_null(configure(s, "usmkitOwnClock", "wall please"));
    assert_false(s->policy.wall_clock);
    assert_null(configure(s, "usmkitOwnClock", "saved"));
}

static void a_peers_lines_add_to_the_general_ones(void **state)
{
    station *s = *state;
    static station peer;
    assert_null(configure(s, "usmkitForbid", "MD5 DES"));
    assert_null(configure(s, "usmkitKnownEngines", "/no/such/general strict"));
    assert_null(configure(&peer, "usmkitForbid", "SHA 3DES"));
    assert_null(configure(&peer, "usmkitOverride", "ops"));
    assert_null(configure(&peer, "usmkitClock", "relaxed mon"));

    uk_policy both = uk_policy_for_peer(&s->policy, &peer.policy);
    size_t banned = 0;
    for (size_t i = 0; i < UK_AUTH_COUNT; i++)
        banned += both.forbidden_auth[i];
    for (size_t i = 0; i < UK_PRIV_COUNT; i++)
        banned += both.forbidden_priv[i];
    assert_int_equal(banned, 4);
    assert_true(uk_policy_overrides(&both, NAME("ops")) &&
                uk_policy_is_relaxed(&both, NAME("mon")));
    assert_false(uk_policy_overrides(&both, NAME("mon")) ||
                 uk_policy_is_relaxed(&both, NAME("ops")));
    assert_true(both.known_engines == s->policy.known_engines && both.refuse_unlisted);
    assert_false(both.lockout || both.known_engines_lost);

    assert_null(configure(&peer, "usmkitKnownEngines", "/no/such/own"));
    assert_non_null(configure(&peer, "usmkitKnownEngines", "relative"));
    assert_non_null(configure(&peer, "usmkitForbid", "nothing"));
    both = uk_policy_for_peer(&s->policy, &peer.policy);
    assert_true(both.known_engines == peer.policy.known_engines && !both.refuse_unlisted);
    assert_true(both.lockout && both.known_engines_lost);
    uk_policy_clear(&peer.policy);
    peer.policy = (uk_policy){0};
}

static void a_tag_covers_what_its_level_uses(void **state)
{
    station *s = *state;
    const uk_user *ops = add_user(s, OPS);
    const char *const others[] = {"ops SHA auth-passphrase AES other-passphrase",
                                  "ops SHA auth-passphrase DES priv-passphrase",
                                  "ops SHA auth-passphrase"};
    for (size_t i = 0; i < UK_COUNT(others); i++) {
        const uk_user *other = add_user(s, others[i]);
        assert_true(uk_user_tag(ops, NAME(HERE), UK_AUTH) ==
                    uk_user_tag(other, NAME(HERE), UK_AUTH));
        assert_true(uk_user_tag(ops, NAME(HERE), UK_AUTH_PRIV) !=
                    uk_user_tag(other, NAME(HERE), UK_AUTH_PRIV));
    }
    assert_true(uk_user_tag(ops, NAME(HERE), UK_AUTH) != uk_user_tag(ops, NAME(THERE), UK_AUTH));
}

static uk_report report_under(station *s, const char *line, const char *scoped_hex)
{
    packet p =
        make_message((recipe){line, THERE, UK_AUTH, UK_PDU_REPORT, .scoped_hex = scoped_hex});
    uk_message msg;
    receive(s, &p);
    assert_int_equal(uk_message_parse(span_of(&p), &msg), UK_PARSED);
    return uk_report_in(&msg, &s->outcome);
}

/* One on the time would move a clock, so it alone must pass. */
static void a_report_counts_though_its_mac_fails(void **state)
{
    station *s = *state;
    char on_the_time[] = WRONG_DIGEST_REPORT;
    strstr(on_the_time, "0500410101")[1] = '2';
    s->receiver.role = UK_MANAGER;
    add_user(s, OPS);
    const char *const senders[] = {OPS, "ops SHA other-passphrase", "mon SHA auth-passphrase"};
    for (size_t i = 0; i < UK_COUNT(senders); i++) {
        assert_int_equal(report_under(s, senders[i], WRONG_DIGEST_REPORT), UK_REPORT_WRONG_DIGEST);
        assert_int_equal(report_under(s, senders[i], on_the_time),
                         i == 0 ? UK_REPORT_NOT_IN_TIME_WINDOW : UK_REPORT_NONE);
    }
}

static void assert_sender(const void *sockaddr, size_t len, const char *expected)
{
    char text[UK_ADDRESS_SIZE];
    const uk_address address = uk_address_of(sockaddr, len);
    uk_sender_text(&address, text, sizeof text);
    assert_string_equal(text, expected);
}

static void a_sender_is_written_as_its_socket_had_it(void **state)
{
    (void)state;
    struct sockaddr_in v4 = {AF_INET, htons(161), .sin_addr = {htonl(0xc0000201)}};
    struct sockaddr_in6 v6 = {.sin6_family = AF_INET6, .sin6_scope_id = 1};
    assert_sender(&v4, sizeof v4, "192.0.2.1");
    assert_sender(NULL, 0, "-");
    const char *const forms[] = {"::ffff:192.0.2.1", "fe80::1"};
    for (size_t i = 0; i < UK_COUNT(forms); i++) {
        assert_int_equal(inet_pton(AF_INET6, forms[i], &v6.sin6_addr), 1);
        assert_sender(&v6, sizeof v6, forms[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STATION_TEST(overridden_names),
        STATION_TEST(a_doubtful_line_starts_no_wall_clock),
        STATION_TEST(a_peers_lines_add_to_the_general_ones),
        STATION_TEST(a_tag_covers_what_its_level_uses),
        STATION_TEST(a_report_counts_though_its_mac_fails),
        cmocka_unit_test(a_sender_is_written_as_its_socket_had_it),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
