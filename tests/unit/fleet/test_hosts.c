#include "fixture.h"

#include "fleet/hosts/address.h"
#include "usm/init.h"

static void hosts_are_written_as_for_snmpget(void **state)
{
    static const struct {
        const char *text;
        const char *name;
        int port;
        int family;
        bool is_tcp;
    } cases[] = {
        {"sw1", "sw1", 0, AF_UNSPEC, false},
        {"udp", "udp", 0, AF_UNSPEC, false},
        {"tcp-gw.example:1161", "tcp-gw.example", 1161, AF_UNSPEC, false},
        {"TCP:192.0.2.1", "192.0.2.1", 0, AF_INET, true},
        {"udpipv6:sw1:65535", "sw1", 65535, AF_INET6, false},
        {"tcp6:[2001:db8::1]:161", "2001:db8::1", 161, AF_INET6, true},
        {"udp6:2001:db8::1:161", "2001:db8::1:161", 0, AF_INET6, false},
        {"[fe80::1%eth0]", "fe80::1%eth0", 0, AF_UNSPEC, false},
        {"::1", "::1", 0, AF_UNSPEC, false},
        {"10-0-0-1.example", "10-0-0-1.example", 0, AF_UNSPEC, false},
    };
    (void)state;
    for (size_t i = 0; i < UK_COUNT(cases); i++) {
        fl_target target;
        assert_null(fl_parse_host(cases[i].text, &target));
        assert_string_equal(target.name, cases[i].name);
        assert_int_equal(target.port, cases[i].port);
        assert_int_equal(target.family, cases[i].family);
        assert_int_equal(target.is_tcp, cases[i].is_tcp);
    }
}

static void ranges_and_near_addresses_are_refused(void **state)
{
    static const char *const cases[] = {"",
                                        "udp:",
                                        ":161",
                                        "161",
                                        "sw1:",
                                        "sw1:0",
                                        "sw1:65536",
                                        "sw1:1:2",
                                        "[::1",
                                        "[::1]161",
                                        "[[::1]]",
                                        "192.0.2.0/24",
                                        "::/0",
                                        "192.0.2.1-9",
                                        "192.0.2.1-192.0.2.9",
                                        "192.0.2.*",
                                        "192.0.2",
                                        "192.0.2.256",
                                        "192.000.002.010",
                                        "0xc0000201",
                                        "a b",
                                        "sw{1,2}",
                                        "ssh:sw1"};
    fl_target target;
    (void)state;
    for (size_t i = 0; i < UK_COUNT(cases); i++)
        if (!fl_parse_host(cases[i], &target))
            fail_msg("'%s' was taken", cases[i]);
}

static void a_long_name_is_never_cut(void **state)
{
    char name[FL_NAME_MAX + 2] = "";
    fl_target target;
    (void)state;
    memset(name, 'x', FL_NAME_MAX);
    assert_null(fl_parse_host(name, &target));
    assert_string_equal(target.name, name);
    name[FL_NAME_MAX] = 'x';
    assert_non_null(fl_parse_host(name, &target));
}

static void an_address_is_one_device(void **state)
{
    static const char *const cases[] = {"0.0.0.0", "255.255.255.255", "224.0.0.1",
                                        "::",      "ff02::1",         "::ffff:224.0.0.1"};
    fl_target target;
    fl_address address;
    (void)state;
    for (size_t i = 0; i < UK_COUNT(cases); i++) {
        assert_null(fl_parse_host(cases[i], &target));
        assert_non_null(fl_resolve(&target, &address));
    }
    assert_null(fl_parse_host("127.0.0.1", &target));
    assert_null(fl_resolve(&target, &address));
    assert_int_equal(ntohs(address.v4.sin_port), 161);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hosts_are_written_as_for_snmpget),
        cmocka_unit_test(ranges_and_near_addresses_are_refused),
        cmocka_unit_test(a_long_name_is_never_cut),
        cmocka_unit_test(an_address_is_one_device),
    };
    return !uk_init() || cmocka_run_group_tests(tests, NULL, NULL);
}
