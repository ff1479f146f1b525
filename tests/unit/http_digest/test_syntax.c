/* The two headers, and the protection space. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "http_digest.h"

#include <stdio.h>
#include <string.h>

#define FIELDS "username=u, realm=r, snonce=s, uri=/, response=0"
#define SOUND "HMACDigest cnonce=c, " FIELDS

static hd_challenge challenge;
static hd_credentials credentials;
static char header[2 * HD_HEADER_MAX];

static hd_syntax as_challenge(const char *text)
{
    return hd_parse_challenge(text, &challenge);
}

static hd_syntax as_credentials(const char *text)
{
    return hd_parse_credentials(text, &credentials);
}

static void challenges_have_defaults(void **state)
{
    (void)state;
    assert_int_equal(as_challenge("hmacdigest REALM = \"\" ,, snonce=\"n\", reason=new"),
                     HD_PARSED);
    assert_string_equal(challenge.snonce, "n");
    assert_int_equal(challenge.reason, HD_UNAUTHORIZED);
    assert_int_equal(challenge.algorithm, HC_SHA1);
    assert_int_equal(challenge.pw_algorithm, HC_SHA1);
    assert_int_equal(as_challenge("HMACDigest realm=r"), HD_MALFORMED);
    assert_int_equal(as_challenge("HMACDigest realm=r, snonce=n, Realm=r"), HD_MALFORMED);
    assert_int_equal(as_challenge("HMACDigest realm=r, snonce=n, algorithm=MD5"),
                     HD_UNKNOWN_ALGORITHM);
    assert_int_equal(as_challenge("HMACDigest realm=r, snonce=n, pw-algorithm=X"),
                     HD_UNKNOWN_ALGORITHM);
}

static void the_first_usable_challenge_is_taken(void **state)
{
    (void)state;
    assert_int_equal(
        as_challenge("Negotiate ab==, NTLM, Basic realm=\"\\\", HMACDigest realm=a, snonce=a, \", "
                     "HMACDigest realm=b, snonce=b, salt=b, algorithm=HMAC-SHA-3, "
                     "HMACDigest realm=c, snonce=c, reason=stale, pw-algorithm=MD5, "
                     "Digest realm=d, algorithm=MD5"),
        HD_PARSED);
    assert_string_equal(challenge.realm, "c");
    assert_string_equal(challenge.salt, "");
    assert_int_equal(challenge.reason, HD_STALE);
    assert_int_equal(challenge.pw_algorithm, HC_MD5);
    assert_int_equal(as_challenge("Basic a=b, HMACDigest=c, HMACDigest2 d=e"), HD_OTHER_SCHEME);
}

static void credentials_are_strict(void **state)
{
    (void)state;
    static const char *const malformed[] = {
        "HMACDigest",
        "HMACDigest " FIELDS,
        "HMACDigest,cnonce=c, " FIELDS,
        "HMACDigest cnonce=\"\", " FIELDS,
        "HMACDigest cnonce=\"b:c\", " FIELDS,
        SOUND ", USERNAME=u",
        SOUND ", x=",
        SOUND ", x=\"open",
        SOUND ", x=\"a\\",
        SOUND ", x=\"a\"b",
        SOUND ", x=a\"b\"",
        SOUND " x=y",
        SOUND ", Basic abc",
        SOUND ", =x",
        SOUND ", x=\"a\r\nb\"",
        SOUND ", x=\"\x7f\"",
    };
    for (size_t i = 0; i < sizeof malformed / sizeof *malformed; i++)
        if (as_credentials(malformed[i]) != HD_MALFORMED)
            fail_msg("accepted: %s", malformed[i]);
    assert_int_equal(as_credentials(SOUND ", created=2006-04-06T00:00:00Z, x=\"y,z\","), HD_PARSED);
    assert_int_equal(as_credentials("Basic abc=, " SOUND), HD_OTHER_SCHEME);
}

static void limits_are_exact(void **state)
{
    (void)state;
    for (int extra = 0; extra < 2; extra++) {
        hd_syntax expected = extra ? HD_MALFORMED : HD_PARSED;
        snprintf(header, sizeof header, "HMACDigest cnonce=%0*d, " FIELDS, HD_TEXT_MAX + extra, 0);
        assert_int_equal(as_credentials(header), expected);
        snprintf(header, sizeof header, SOUND ", headers=%0*d", HD_LONG_MAX + extra, 0);
        assert_int_equal(as_credentials(header), expected);
        snprintf(header, sizeof header, "%-*s", HD_HEADER_MAX + extra, SOUND);
        assert_int_equal(as_credentials(header), expected);
    }
}

static void values_cannot_break_out(void **state)
{
    (void)state;
    hd_challenge written = {.realm = "a\", salt=\"b\\", .snonce = "n", .algorithm = HC_SHA1};
    assert_true(hd_write_challenge(&written, header));
    assert_string_equal(header, "HMACDigest realm=\"a\\\", salt=\\\"b\\\\\", snonce=\"n\", "
                                "reason=\"unauthorized\", algorithm=\"HMAC-SHA-1\", "
                                "pw-algorithm=\"MD5\"");
    assert_int_equal(as_challenge(header), HD_PARSED);
    assert_string_equal(challenge.realm, written.realm);

    memset(written.domain, '"', HD_LONG_MAX);
    assert_false(hd_write_challenge(&written, header));
    assert_false(hd_write_challenge(&(hd_challenge){.realm = "a\nb"}, header));
    assert_false(hd_write_credentials(&(hd_credentials){.username = "a\r\nX: y"}, header));
    assert_string_equal(header, "");
}

static void domains_are_prefixes_within_an_origin(void **state)
{
    (void)state;
    static const struct {
        const char *domain;
        const char *url;
        bool inside;
    } cases[] = {
        {"", "http://a/any", true},       {" ", "HTTP://A:80/", true},
        {"", "http://b/", false},         {"", "https://a/", false},
        {"/", "http://a:8080/", false},   {"/x  /y/", "http://a/y/z?q", true},
        {"/x /y/", "http://a/y", false},  {"/x", "http://a/X", false},
        {"/x", "http://b/x", false},      {"/ https://b:443/p", "https://b/page", true},
        {"http://b", "http://b/", true},  {"http://b", "http://b.example/", false},
        {"http://b", "http://a/", false}, {"x ftp://a/", "http://a/x", false},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (hd_in_domain(cases[i].domain, "http://a/start", cases[i].url) != cases[i].inside)
            fail_msg("%s in \"%s\"", cases[i].url, cases[i].domain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(challenges_have_defaults),
        cmocka_unit_test(the_first_usable_challenge_is_taken),
        cmocka_unit_test(credentials_are_strict),
        cmocka_unit_test(limits_are_exact),
        cmocka_unit_test(values_cannot_break_out),
        cmocka_unit_test(domains_are_prefixes_within_an_origin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
