/* -f FILE and -env NAME, in a scratch folder that is the working directory. */
#include "usm/config/path.h"
#include "usm/config/secret_source.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

#define KEY "00112233445566778899aabbccddeeff"

static char folder[] = "/tmp/usmkit-secrets-XXXXXX";
static char error[UK_SOURCE_ERROR_SIZE];
static uk_user_line line;

static void put(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static const char *read_line(const char *text, const char *config_path)
{
    const char *why = uk_user_line_parse_own(text, &line);
    return why ? why
               : uk_user_line_fetch(&line, &(uk_secret_files){.config_path = config_path}, error);
}

static void assert_passphrase(const uk_secret *secret, const char *text)
{
    assert_true(secret->kind == UK_PASSPHRASE && secret->source == UK_AT_HAND);
    assert_true(uk_span_equal((uk_span){secret->octets, secret->len}, uk_span_of_text(text)));
}

static void assert_error(const char *text, const char *config_path, const char *expected)
{
    const char *why = read_line(text, config_path);
    if (!why || !strstr(why, expected))
        fail_msg("%s: %s", text, why ? why : "no error");
}

static void test_content(void **state)
{
    (void)state;
    static const char *const same[] = {" pass # ", " pass # \n", "\xef\xbb\xbf pass # \r\n"};
    uk_secret secret = {.kind = UK_PASSPHRASE};
    for (size_t i = 0; i < UK_COUNT(same); i++) {
        assert_null(uk_secret_decode(&secret, uk_span_of_text(same[i])));
        assert_passphrase(&secret, " pass # ");
    }
    static const char *const bad[] = {"", "\r\n", "\xef\xbb\xbf", "a\nb", "a\rb", "a\n\n"};
    for (size_t i = 0; i < UK_COUNT(bad); i++)
        assert_non_null(uk_secret_decode(&secret, uk_span_of_text(bad[i])));
    assert_non_null(uk_secret_decode(&secret, uk_span_of("a\0b", 3)));

    secret.kind = UK_MASTER_KEY;
    assert_null(uk_secret_decode(&secret, uk_span_of_text(" 0x01fF \n")));
    assert_true(secret.len == 2 && secret.octets[0] == 1 && secret.octets[1] == 0xff);
    static const char *const no_keys[] = {"01f", "01 ff", "'01ff", " "};
    for (size_t i = 0; i < UK_COUNT(no_keys); i++)
        assert_non_null(uk_secret_decode(&secret, uk_span_of_text(no_keys[i])));
}

static void test_longest_passphrase(void **state)
{
    (void)state;
    char text[UK_PASSPHRASE_MAX + 8] = "\xef\xbb\xbf";
    memset(text + 3, 'x', UK_PASSPHRASE_MAX);
    memcpy(text + 3 + UK_PASSPHRASE_MAX, "\r\n", sizeof "\r\n");
    put("secret", text);
    assert_null(read_line("ops MD5 -f secret", NULL));
    assert_int_equal(line.auth_secret.len, UK_PASSPHRASE_MAX);
    text[UK_PASSPHRASE_MAX + 5] = 'x';
    put("secret", text);
    assert_error("ops MD5 -f secret", NULL, "-f secret: it is longer than 1023");
}

static void test_variables(void **state)
{
    (void)state;
    setenv("PASS", "a passphrase", 1);
    setenv("KEY", KEY, 1);
    assert_null(read_line("ops MD5 -env PASS AES", NULL));
    assert_passphrase(&line.priv_secret, "a passphrase");
    assert_null(read_line("ops MD5 passphrase AES -l -env KEY", NULL));
    assert_true(line.priv_secret.kind == UK_LOCALIZED_KEY && line.priv_secret.len == 16);

    assert_error("ops SHA -m -env KEY", NULL, "-env KEY: a master key is too short");
    assert_error("ops SHA -env PASS AES -env UNSET", NULL, "-env UNSET: it is not set");
    assert_error("ops SHA -env $PASS", NULL, "with no $");
    assert_error("ops SHA -env", NULL, "-env that of a variable");
    assert_error("ops SHA -f secret AES short", NULL, "at least 8");
    assert_error("ops", NULL, "expected [-e");
    assert_non_null(uk_user_line_parse("ops SHA -env PASS", &line));
}

static void test_places(void **state)
{
    (void)state;
    put("secret", "credential");
    put("conf/secret", "beside the file");
    setenv("CREDENTIALS_DIRECTORY", "", 1);
    assert_null(read_line("ops MD5 -f secret", "conf/snmp.conf"));
    assert_passphrase(&line.auth_secret, "beside the file");
    setenv("CREDENTIALS_DIRECTORY", folder, 1);
    assert_null(read_line("ops MD5 -f secret", "conf/snmp.conf"));
    assert_passphrase(&line.auth_secret, "credential");
    assert_error("ops MD5 -f conf", "conf/snmp.conf", "/conf: Is a directory");
    assert_error("ops MD5 -f /dev/null/\x1b", "conf/snmp.conf", "-f /dev/null/\\x1b: Not a dir");

    assert_int_equal(unlink("secret"), 0);
    assert_null(read_line("ops MD5 -f secret", "conf/snmp.conf"));
    assert_passphrase(&line.auth_secret, "beside the file");
    assert_error("ops MD5 -f secret", "snmp.conf", "No such file or directory; nor could it");

    char deep[PATH_MAX] = "";
    memset(deep, '/', sizeof deep - 1);
    setenv("CREDENTIALS_DIRECTORY", deep, 1);
    assert_error("ops MD5 -f secret", deep, "-f secret: File name too long");
    unsetenv("CREDENTIALS_DIRECTORY");
}

static void count_file(const uk_secret_files *files, const char *path, uk_secret *secret)
{
    assert_string_equal(path, "conf/secret");
    assert_passphrase(secret, "beside the file");
    ++*(int *)files->context;
}

static bool stand_in(const uk_secret_files *files, const char *path, int failure, uk_secret *secret)
{
    assert_string_equal(path, "loop");
    assert_int_equal(failure, ELOOP);
    return *(int *)files->context == 1 && !uk_secret_decode(secret, uk_span_of_text("remembered"));
}

static void test_caller_is_told_of_files(void **state)
{
    (void)state;
    int count = 0;
    uk_secret_files files = {NULL, count_file, stand_in, &count};
    const char *text = "ops MD5 -f conf/secret AES -f loop";
    put("conf/secret", "beside the file");
    assert_null(uk_user_line_parse_own(text, &line));
    assert_null(uk_user_line_fetch(&line, &files, error));
    assert_passphrase(&line.priv_secret, "remembered");
    assert_null(uk_user_line_parse_own(text, &line));
    assert_non_null(uk_user_line_fetch(&line, &files, error));
    assert_error(text, NULL, "-f loop: Too many levels");
}

static int enter(void **state)
{
    (void)state;
    unsetenv("CREDENTIALS_DIRECTORY");
    return !mkdtemp(folder) || chdir(folder) || mkdir("conf", S_IRWXU) || symlink("loop", "loop");
}

static int leave(void **state)
{
    (void)state;
    static const char *const made[] = {"secret", "loop", "conf/secret", "conf"};
    for (size_t i = 0; i < UK_COUNT(made); i++)
        remove(made[i]);
    return rmdir(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_content),
        cmocka_unit_test(test_longest_passphrase),
        cmocka_unit_test(test_variables),
        cmocka_unit_test(test_places),
        cmocka_unit_test(test_caller_is_told_of_files),
    };
    return cmocka_run_group_tests(tests, enter, leave);
}
