#include "fixture.h"

#include "credentials/reader.h"
#include "usm/init.h"

static unsigned complaints;

static void complain(const char *file, unsigned long line, bool is_error, const char *text)
{
    (void)line;
    (void)is_error;
    assert_string_equal(file, "memory");
    assert_null(strstr(text, "5ec2e7"));
    assert_null(strstr(text, "included"));
    complaints++;
}

static bool read_text(cred_store *store, uk_span text)
{
    cred_reader reader = {.store = store, .complain = complain};
    complaints = 0;
    cred_read_text(&reader, "memory", text);
    return cred_finish(&reader);
}

#define KEY "5ec2e75ec2e75ec2e75ec2e75ec2e700"

static void every_cut_of_a_line_is_read_or_refused_without_its_secret(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "createUser -e 0x8001 ops MD5 -l " KEY " AES '5ec2e7 5ec2e7'",
        "usmUser 1 3 0x8001 0x6f707300 \"ops\" NULL .1.3.6.1.6.3.10.1.1.2 0x" KEY
        " .1.3.6.1.6.3.10.1.2.4 0x" KEY " 0x",
        "8001,\"ops\",\"MD5\",\"5ec2e7\\x225ec2e7\",\"AES\",\"5ec2e75ec2e7\"",
    };
    for (size_t i = 0; i < UK_COUNT(texts); i++) {
        cred_store store = {0};
        for (size_t len = 0; len < strlen(texts[i]); len++) {
            bool ok = read_text(&store, uk_span_of(texts[i], len));
            assert_true(complaints > 0 || (ok && store.count == 1));
            cred_clear(&store);
        }
        assert_true(read_text(&store, uk_span_of_text(texts[i])));
        const cred_user *user =
            cred_find(&store, uk_span_of_text("ops"), uk_span_of_text("\x80\1"));
        assert_non_null(user);
        assert_string_equal(user->is.auth->id.name, "MD5");
        assert_string_equal(user->is.priv->id.name, "AES");
        cred_clear(&store);
    }
}

static void text_in_memory_opens_no_file(void **state)
{
    (void)state;
    cred_store store = {0};
    assert_true(read_text(&store, uk_span_of_text("includeFile /nonexistent\ncreateUser ops")));
    assert_int_equal(complaints, 0);
    cred_clear(&store);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cut_of_a_line_is_read_or_refused_without_its_secret),
        cmocka_unit_test(text_in_memory_opens_no_file),
    };
    return !uk_init() || cmocka_run_group_tests(tests, NULL, NULL);
}
