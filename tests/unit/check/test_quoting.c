/* Passphrases that are not what they look like, and those that are too short. */
#include "usm/config/user_line.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include <cmocka.h>

static uk_user_line line;

static void assert_doubt(const char *text, const char *expected)
{
    const char *doubt = uk_user_line_doubt(text);
    if (expected ? !doubt || !strstr(doubt, expected) : doubt != NULL)
        fail_msg("%s: %s", text, doubt ? doubt : "no doubt");
}

static void test_each_kind_in_each_place(void **state)
{
    static const char *const places[][2] = {
        {"ops SHA ", ""},
        {"ops SHA ", " AES privpass"},
        {"-M -e 0x8000000001 'o p' SHA authpass AES ", ""},
        {"ops SHA -l -f key AES ", " # comment"},
    };
    static const char *const secrets[][2] = {
        {"#Newpriv456", "comment"},
        {"# Newpriv456", "comment"},
        {"New\\auth456", "backslash"},
        {"New\\\\auth456", "backslash"},
        {"New\\ auth456", "backslash"},
        {"\"New\\auth456\"", "backslash"},
        {"'New\\\"auth456'", "backslash"},
        {"\"Newauth4\"#56\"", "middle of a word"},
        {"'Newauth4'aes", "middle of a word"},
        {"\"Newauth456", "not closed"},
        {"\"Newauth456\\\"", "not closed"},
        {"\"\"Newauth456", "empty"},
        {"-m '0x00", "not closed"},
        {"\u201cNewauth456\u201d", "curly"},
        {"\u2018New auth 456\u2019", "curly"},
        {"\u00abNewauth456\u00bb", "curly"},
        {"\x93Newauth456", "curly"},
        {"Newauth456\x94", "curly"},
        {"Newauth456\xa0", "invisible"},
        {"Newauth456\u00a0AES", "invisible"},
        {"Newauth456\u200b", "invisible"},
        {"Newauth456\x1a", "invisible"},
        {"Newauth456\x7f", "invisible"},
        {"Newauth456", NULL},
        {"New#auth'45\"6", NULL},
        {"gr\u00fc\u00dfe-\u0413\u0420", NULL},
        {"'#New \"auth\" \\'4\\\\56'", NULL},
        {"-m 0x00112233", NULL},
        {"-f a\\ file", NULL},
        {"-l -env KEY", NULL},
    };
    (void)state;
    char text[200];
    for (size_t p = 0; p < UK_COUNT(places); p++) {
        for (size_t s = 0; s < UK_COUNT(secrets); s++) {
            snprintf(text, sizeof text, "%s%s%s", places[p][0], secrets[s][0], places[p][1]);
            assert_doubt(text, secrets[s][1]);
        }
    }
}

static void test_whole_lines(void **state)
{
    (void)state;
    assert_doubt("ops SHA authpass AES my priv pass", "words follow");
    assert_doubt("'ops SHA authpass", "not closed");
    assert_doubt("ops SHA authpass AES", NULL);
    assert_doubt("ops SHA authpass AES privpass\\", NULL);
    assert_doubt("ops SHA authpass # no privacy", NULL);
    assert_doubt("o\\ p # no keys", NULL);
    assert_doubt("", NULL);
}

static void test_any_passphrase_can_be_written(void **state)
{
    (void)state;
    for (int pair = 0; pair < 255 * 255; pair++) {
        char a = (char)(1 + pair / 255);
        char b = (char)(1 + pair % 255);
        const char passphrase[] = {a, b, a, 'x', 'x', b, a, b, '\0'};
        char text[64];
        char *end = stpcpy(text, "ops SHA \"");
        for (const char *c = passphrase; *c; *end++ = *c++)
            if (*c == '\\' || *c == '"')
                *end++ = '\\';
        stpcpy(end, "\"");
        assert_doubt(text, NULL);
        assert_null(uk_user_line_parse(text, &line));
        assert_string_equal((const char *)line.auth_secret.octets, passphrase);
    }
}

static void test_short_passphrases_pass_only_on_request(void **state)
{
    static const char text[] = "ops SHA short AES x";
    (void)state;
    assert_non_null(uk_user_line_parse(text, &line));
    assert_non_null(uk_user_line_parse_own(text, &line));
    assert_null(uk_user_line_parse_as(text, UK_LINE_MAY_BE_SHORT, &line));
    assert_null(uk_user_line_parse_as(text, UK_LINE_OWN | UK_LINE_MAY_BE_SHORT, &line));
    line.priv_secret.len = 0;
    assert_non_null(uk_user_line_check(&line));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_each_kind_in_each_place),
        cmocka_unit_test(test_whole_lines),
        cmocka_unit_test(test_any_passphrase_can_be_written),
        cmocka_unit_test(test_short_passphrases_pass_only_on_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
