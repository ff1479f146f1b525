/* What the lines of a known-engines file mean, and the config line that names it. */
#include "scratch.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>

#define BOM "\xef\xbb\xbf"
#define HEX32 "00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff"

static void a_line_holds_for_its_port_or_for_all(void **state)
{
    (void)state;
    write_file(0, "192.0.2.1 " ID_A "\n192.0.2.2:161 " ID_A "\n192.0.2.2:1161 " ID_B "\n"
                  "192.0.2.3 " ID_A "\n192.0.2.3:161 " ID_B "\n192.0.2.3 800000000c\n");
    assert_int_equal(look_up("192.0.2.1", 9, ID_A), UK_KNOWN_MATCH);
    assert_int_equal(look_up("192.0.2.1", 9, ID_B), UK_KNOWN_MISMATCH);
    assert_int_equal(look_up("192.0.2.1", 9, ID_A "00"), UK_KNOWN_MISMATCH);
    assert_int_equal(look_up("192.0.2.2", 1161, ID_A), UK_KNOWN_MISMATCH);
    assert_hint_has("known:3 gives 192.0.2.2:1161 the engine ID " ID_B ", not " ID_A);
    assert_int_equal(look_up("192.0.2.2", 162, ID_A), UK_KNOWN_UNLISTED);
    assert_hint_has("add '192.0.2.2:162 " ID_A "'");
    assert_int_equal(look_up("192.0.2.2", 0, ID_B), UK_KNOWN_MATCH);
    assert_int_equal(look_up("192.0.2.2", 0, "800000000c"), UK_KNOWN_MISMATCH);
    assert_int_equal(scratch.finding.line, 2);
    assert_int_equal(look_up("192.0.2.3", 161, ID_A), UK_KNOWN_MATCH);
    assert_int_equal(look_up("192.0.2.3", 161, ID_B), UK_KNOWN_MATCH);
    assert_int_equal(look_up("192.0.2.3", 162, ID_B), UK_KNOWN_MISMATCH);
}

static void each_spelling_lists_the_address(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"192.0.2.1", BOM "192.0.2.1 " ID_A},
        {"192.0.2.1", BOM UK_KNOWN_HEADING "\r\n\r\n \t192.0.2.1:161\t0X80001F88050A  \r\n"},
        {"192.0.2.1", "# \xe9 old Mac\r192.0.2.1 0x" ID_A "#remark\r"},
        {"192.0.2.1", "#\n" BOM "::ffff:192.0.2.1 " ID_A " # 192.0.2.1 " ID_B "\n"},
        {"192.0.2.1", "[::ffff:c000:201]:161 " ID_A "\n"},
        {"::ffff:192.0.2.1", "192.0.2.1 " ID_A "\n"},
        {"2001:db8::161", "2001:DB8:0::161 " ID_A "\n"},
        {"2001:db8::1", "[2001:db8::1] " ID_A "\n"},
        {"::1", "[::1]:161 " ID_A "\n"},
        {"fe80::1%7", "fe80::1 " ID_A "\n"},
        {"fe80::1%7", "[fe80::1%7]:161 " ID_A "\n[fe80::1%8]:161 " ID_B "\n"},
        {"fe80::1%lo", "fe80::1%lo " ID_A "\nfe80::1%absent0 " ID_B "\n"},
        {"fe80::1", "fe80::1%lo " ID_A "\n"},
    };
    for (size_t i = 0; i < UK_COUNT(cases); i++) {
        write_file(i % 2 ? MANY : 0, cases[i][1]);
        if (look_up(cases[i][0], 161, ID_A) != UK_KNOWN_MATCH ||
            look_up(cases[i][0], 161, ID_B) != UK_KNOWN_MISMATCH)
            fail_msg("%s", cases[i][1]);
        assert_null(uk_known_check(scratch.path).problem);
    }
}

static void one_bad_line_spoils_the_file(void **state)
{
    (void)state;
    static const char *const lines[] = {
        "192.0.2.1",
        "192.0.2.1 0x",
        "192.0.2.1 80001",
        "192.0.2.1 80:00:1f:88:05",
        "192.0.2.1 80 00 1f 88 05",
        "192.0.2.1 " HEX32 HEX32 "00",
        "192.0.2.1 " HEX32 HEX32 HEX32,
        "192.0.2.1\xc2\xa0" ID_A,
        "192.0.2.1," ID_A,
        "192.0.2.1:0 " ID_A,
        "192.0.2.1: " ID_A,
        "192.0.2.1:65536 " ID_A,
        "192.0.2.1:snmp " ID_A,
        "192.0.2.010 " ID_A,
        "192.0.2.0/24 " ID_A,
        ":161 " ID_A,
        "[::1 " ID_A,
        "[] " ID_A,
        "::1%lo " ID_A,
        "fe00::1%lo " ID_A,
        "fe80::1% " ID_A,
        "fe80::1%a=b " ID_A,
        "fe80::1%\xe9 " ID_A,
        "fe80::1%\x01 " ID_A,
        "fe80::1%sixteen-letters- " ID_A,
        "router1 " ID_A,
        HEX32 " 192.0.2.1",
        "# " UK_KNOWN_FORMAT_MARK " 2",
    };
    for (size_t i = 0; i < UK_COUNT(lines); i++) {
        char text[512];
        unsigned before = i % 2 ? MANY : 1;
        snprintf(text, sizeof text, "%s%s", lines[i], i % 3 ? "\n# more\n" : "");
        write_file(before, text);
        if (learn("10.0.0.0", 161, ID_A) != UK_KNOWN_UNUSABLE)
            fail_msg("%s", lines[i]);
        snprintf(text, sizeof text, "/known:%u: ", before + 1);
        assert_hint_has(text);
        assert_int_equal(uk_known_check(scratch.path).line, before + 1);
    }

    uk_span utf16 = uk_span_of("\xff\xfe#\0", 4);
    assert_non_null(strstr(uk_known_take_line(&utf16, &(uk_known_entry){0}), "UTF-16"));
}

static void what_is_learnt_reads_back(void **state)
{
    (void)state;
    assert_int_equal(learn("::ffff:192.0.2.1", 161, ID_A), UK_KNOWN_MATCH);
    assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_MATCH);
    assert_int_equal(learn("192.0.2.1", 161, ID_B), UK_KNOWN_MISMATCH);
    assert_int_equal(learn("2001:db8::1", 1161, HEX32 HEX32), UK_KNOWN_MATCH);
    assert_int_equal(learn("fe80::1%lo", 161, "01"), UK_KNOWN_MATCH);
    assert_int_equal(learn("fe80::1%4000000", 161, ID_B), UK_KNOWN_MATCH);
    assert_int_equal(learn("192.0.2.2", 161, ""), UK_KNOWN_UNLISTED);
    assert_int_equal(learn("192.0.2.2", 161, HEX32 HEX32 "00"), UK_KNOWN_UNLISTED);
    assert_string_equal(file_text(), "# usmkit-known-engines 1\n192.0.2.1:161 " ID_A "\n"
                                     "[2001:db8::1]:1161 " HEX32 HEX32 "\n[fe80::1%lo]:161 01\n"
                                     "[fe80::1%4000000]:161 " ID_B "\n");
    assert_int_equal(look_up("2001:db8::1", 1161, HEX32 HEX32), UK_KNOWN_MATCH);
}

static void a_new_line_suits_the_last_one(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"#", "#\n192.0.2.1:161 " ID_A "\n"},
        {"#\r\n", "#\r\n192.0.2.1:161 " ID_A "\r\n"},
        {"#\r", "#\r\n192.0.2.1:161 " ID_A "\n"},
        {"::1 0a", "::1 0a\n192.0.2.1:161 " ID_A "\n"},
    };
    for (size_t i = 0; i < 2 * UK_COUNT(cases); i++) {
        unsigned before = i % 2 ? MANY : 0;
        write_file(before, cases[i / 2][0]);
        size_t start = strlen(file_text()) - strlen(cases[i / 2][0]);
        assert_int_equal(learn("192.0.2.1", 161, ID_A), UK_KNOWN_MATCH);
        assert_string_equal(file_text() + start, cases[i / 2][1]);
        start_again();
        assert_int_equal(look_up("192.0.2.1", 161, ID_B), UK_KNOWN_MISMATCH);
        assert_int_equal(scratch.finding.line, before + 2);
    }
}

static void only_ip_addresses_are_listed(void **state)
{
    (void)state;
    const struct sockaddr_un socket = {.sun_family = AF_UNIX};
    const uk_address address = uk_address_of(&socket, sizeof socket);
    write_file(0, ":: " ID_A "\n");
    assert_int_equal(uk_known_learn(scratch.known, &address, uk_span_of("a", 1), &scratch.finding),
                     UK_KNOWN_UNLISTED);
    assert_hint_has("no IP address");
    assert_string_equal(file_text(), ":: " ID_A "\n");
}

static void the_config_line_fails_closed(void **state)
{
    station *s = *state;
    assert_null(configure(s, "usmkitKnownEngines", "'/a b' STRICT # remark"));
    assert_string_equal(uk_known_path(s->policy.known_engines), "/a b");
    assert_true(s->policy.refuse_unlisted);
    setenv("HOME", "/home/ops", 1);
    assert_null(configure(s, "usmkitKnownEngines", "~/known"));
    assert_string_equal(uk_known_path(s->policy.known_engines), "/home/ops/known");
    assert_false(s->policy.refuse_unlisted || s->policy.known_engines_lost);

    static const char *const bad[] = {"",    "strict", "known", "/a stirct", "/a strict b",
                                      "'/a", "~/a"};
    unsetenv("HOME");
    for (size_t i = 0; i < UK_COUNT(bad); i++) {
        s->policy.known_engines_lost = false;
        assert_non_null(configure(s, "usmkitKnownEngines", bad[i]));
        assert_null(configure(s, "usmkitKnownEngines", "/a"));
        assert_true(s->policy.known_engines_lost);
    }
}

static void a_programs_own_line_outranks_snmp_conf(void **state)
{
    station *s = *state;
    s->policy.line_is_programs = true;
    assert_null(configure(s, "usmkitKnownEngines", "/first"));
    assert_null(configure(s, "usmkitKnownEngines", "/own strict"));
    s->policy.line_is_programs = false;
    assert_null(configure(s, "usmkitKnownEngines", "/shared"));
    assert_string_equal(uk_known_path(s->policy.known_engines), "/own");
    assert_true(s->policy.refuse_unlisted);
}

static void a_nul_ends_no_address_or_zone(void **state)
{
    (void)state;
    uint8_t ip[UK_IP_LEN];
    uk_span zone;
    assert_false(uk_ip_parse(uk_span_of("::1\0x", 5), ip, &zone));
    assert_false(uk_zone_covers(uk_span_of("lo\0x", 4), 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_line_holds_for_its_port_or_for_all),
        SCRATCH_TEST(each_spelling_lists_the_address),
        SCRATCH_TEST(one_bad_line_spoils_the_file),
        SCRATCH_TEST(what_is_learnt_reads_back),
        SCRATCH_TEST(a_new_line_suits_the_last_one),
        SCRATCH_TEST(only_ip_addresses_are_listed),
        STATION_TEST(the_config_line_fails_closed),
        STATION_TEST(a_programs_own_line_outranks_snmp_conf),
        cmocka_unit_test(a_nul_ends_no_address_or_zone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
