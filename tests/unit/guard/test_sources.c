/* What usmkitAllow lines allow. */
#include "scratch.h"

#include <netinet/in.h>
#include <stdio.h>
#include <sys/un.h>

static uk_source_verdict verdict_for(const station *s, const char *user, uk_address from)
{
    uk_source_verdict verdict = uk_sources_judge_any(&s->policy.sources, &from);
    return verdict != UK_SOURCE_ALLOWED
               ? verdict
               : uk_sources_judge_user(&s->policy.sources, uk_span_of_text(user), &from);
}

static bool allows(const station *s, const char *user, const char *ip)
{
    return verdict_for(s, user, address_at(ip, 1024)) == UK_SOURCE_ALLOWED;
}

static void a_prefix_ends_where_it_should(void **state)
{
    station *s = *state;
    static const char *const cases[][3] = {
        /* the line, inside, outside */
        {"ops 192.0.2.7", "192.0.2.7", "192.0.2.6"},
        {"ops 192.0.2.128/25", "192.0.2.255", "192.0.2.127"},
        {"ops 192.0.2.0/255.255.255.252", "192.0.2.3", "192.0.2.4"},
        {"ops 192.0.2.0/24", "::ffff:192.0.2.1", "::192.0.2.1"},
        {"ops ::ffff:192.0.2.0/120", "192.0.2.1", "192.0.3.1"},
        {"ops 0.0.0.0/0", "255.255.255.255", "::1"},
        {"ops ::/0", "2001:db8::1", "192.0.2.1"},
        {"ops 2001:DB8::/33", "2001:db8:7fff::", "2001:db8:8000::"},
        {"ops [::1]/128", "::1", "::"},
        {"ops fe80::/10", "fe80::1%7", "fec0::1"},
        {"ops fe80::%lo/64", "fe80::1%lo", "fe80::1%4000000"},
        {"ops 192.0.2.1, 192.0.2.2,192.0.2.3 # 192.0.2.4", "192.0.2.3", "192.0.2.4"},
    };
    for (size_t i = 0; i < UK_COUNT(cases); i++) {
        assert_false(uk_sources_restrict(&s->policy.sources));
        assert_null(configure(s, "usmkitAllow", cases[i][0]));
        assert_true(uk_sources_restrict(&s->policy.sources));
        if (!allows(s, "ops", cases[i][1]) || allows(s, "ops", cases[i][2]))
            fail_msg("%s", cases[i][0]);
        assert_true(allows(s, "op", cases[i][2]));
        uk_sources_clear(&s->policy.sources);
    }
}

static void lines_add_up_and_the_star_covers_all(void **state)
{
    station *s = *state;
    assert_null(configure(s, "usmkitAllow", "* 192.0.2.0/24"));
    assert_null(configure(s, "usmkitAllow", "* ::1"));
    assert_true(uk_sources_restrict(&s->policy.sources));
    assert_null(configure(s, "usmkitAllow", "'a b' 192.0.2.1 198.51.100.1"));
    assert_null(configure(s, "usmkitAllow", "'a b' ::1"));
    assert_true(allows(s, "a b", "192.0.2.1") && allows(s, "a b", "::1"));
    assert_false(allows(s, "a b", "192.0.2.2") || allows(s, "a b", "198.51.100.1"));
    assert_true(allows(s, "", "192.0.2.2"));
    assert_false(allows(s, "", "198.51.100.1"));
}

static void no_prefix_covers_a_sender_without_an_address(void **state)
{
    station *s = *state;
    const struct sockaddr_un socket = {.sun_family = AF_UNIX};
    const struct sockaddr_in6 cut_short[] = {{.sin6_family = AF_INET}, {.sin6_family = AF_INET6}};
    assert_null(configure(s, "usmkitAllow", "ops ::/0 0.0.0.0/0"));
    assert_int_equal(verdict_for(s, "ops", uk_address_of(&socket, sizeof socket)),
                     UK_SOURCE_OUTSIDE);
    assert_null(configure(s, "usmkitAllow", "ops unix"));
    assert_int_equal(verdict_for(s, "ops", uk_address_of(&socket, sizeof socket)),
                     UK_SOURCE_ALLOWED);
    assert_int_equal(verdict_for(s, "ops", uk_address_of(NULL, 28)), UK_SOURCE_OUTSIDE);
    assert_int_equal(verdict_for(s, "ops", uk_address_of(&cut_short[0], 8)), UK_SOURCE_OUTSIDE);
    assert_int_equal(verdict_for(s, "ops", uk_address_of(&cut_short[1], 24)), UK_SOURCE_OUTSIDE);
}

static void a_bad_line_shuts_its_user_out(void **state)
{
    station *s = *state;
    static const char *const lines[] = {
        "ops",
        "ops ,",
        "ops 192.0.2.1/24",
        "ops 192.0.2.0/33",
        "ops ::/129",
        "ops 192.0.2.0/",
        "ops 192.0.2/24",
        "ops 10.0.0.0/255.0.255.0",
        "ops ::/0.0.0.0",
        "ops localhost",
        "ops ::1 '::2",
        "ops 10.0.0.0/::ffff:255.0.0.0",
        "ops ::1 ::g",
        "ops /8",
        "ops 10.0.0.0/-8",
    };
    for (size_t i = 0; i < UK_COUNT(lines); i++) {
        if (!configure(s, "usmkitAllow", lines[i]))
            fail_msg("%s", lines[i]);
        assert_null(configure(s, "usmkitAllow", "ops ::1"));
        assert_int_equal(verdict_for(s, "ops", address_at("::1", 1)), UK_SOURCE_CLOSED);
        assert_true(allows(s, "other", "::1"));
        uk_sources_clear(&s->policy.sources);
    }
}

static void a_line_that_names_nobody_shuts_everyone_out(void **state)
{
    station *s = *state;
    static const char *const lines[] = {
        "",
        "*",
        "* ::g",
        "192.0.2.0/24",
        "192.0.2.1 ops",
        "::1, ::2",
        "'ops ::1",
        "a-name-of-thirty-three-characters ::1",
    };
    for (size_t i = 0; i < UK_COUNT(lines); i++) {
        if (!configure(s, "usmkitAllow", lines[i]))
            fail_msg("%s", lines[i]);
        assert_true(uk_sources_restrict(&s->policy.sources));
        assert_int_equal(verdict_for(s, "other", address_at("::1", 1)), UK_SOURCE_CLOSED);
        uk_sources_clear(&s->policy.sources);
    }
}

static uk_status refuse(void *calls, const uk_message *msg, uk_outcome *outcome)
{
    assert_int_equal(outcome->authentic, msg->level >= UK_AUTH);
    assert_int_equal(outcome->pdu.type, UK_PDU_TRAP);
    ++*(int *)calls;
    outcome->explanation = "the caller's reason";
    return UK_ENGINE_NOT_KNOWN;
}

static void the_last_word_comes_after_the_mac_and_before_any_change(void **state)
{
    station *s = *state;
    int calls = 0;
    recipe trap = {.engine = THERE, .type = UK_PDU_TRAP, .time = NOW};
    s->receiver.role = UK_RECEIVER;
    s->receiver.vet = refuse;
    s->receiver.vet_context = &calls;
    assert_int_equal(receive_new(s, trap), UK_NO_SUCH_USER);
    add_user(s, OPS);
    assert_int_equal(receive_new(s, trap), UK_ENGINE_NOT_KNOWN);
    assert_null(s->outcome.keys);
    trap.level = UK_NO_AUTH;
    assert_int_equal(receive_new(s, trap), UK_ENGINE_NOT_KNOWN);
    assert_int_equal(calls, 2);
    assert_int_equal(s->engines.table.count, 0);
    assert_string_equal(s->hint, "the caller's reason");
}

static void list_one(const char *user, size_t networks, void *text)
{
    sprintf(strchr(text, '\0'), "%s %zu,", user, networks);
}

static void each_list_is_visited(void **state)
{
    station *s = *state;
    static const char *const steps[][2] = {{"ops ::1 unix", "ops 2,"},
                                           {"* ::1", "* 1,ops 2,"},
                                           {"ops host", "* 1,ops 0,"},
                                           {"::1", "* 0,"}};
    for (size_t i = 0; i < UK_COUNT(steps); i++) {
        char text[64] = "";
        uk_sources_add(&s->policy.sources, steps[i][0]);
        uk_sources_each(&s->policy.sources, list_one, text);
        assert_string_equal(text, steps[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STATION_TEST(a_prefix_ends_where_it_should),
        STATION_TEST(lines_add_up_and_the_star_covers_all),
        STATION_TEST(no_prefix_covers_a_sender_without_an_address),
        STATION_TEST(a_bad_line_shuts_its_user_out),
        STATION_TEST(a_line_that_names_nobody_shuts_everyone_out),
        STATION_TEST(each_list_is_visited),
        STATION_TEST(the_last_word_comes_after_the_mac_and_before_any_change),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
