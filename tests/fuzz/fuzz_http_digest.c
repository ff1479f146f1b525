/* A header value, read as an HMACDigest challenge and as credentials. */
#include "fuzz.h"
#include "http_digest.h"

#include <string.h>

#define SAME(field) (strcmp(parsed->field, again.field) == 0)

/* Whatever challenge is read can be written and answered, short of the length limit. */
static void check_challenge(const hd_challenge *parsed, bool roomy)
{
    char header[HD_HEADER_MAX + 1];
    hd_challenge again;
    hd_credentials credentials;
    hd_request request = {"GET", "/", &(hd_header){"A", "b"}, 1};
    FUZZ_CHECK(!hd_in_domain(parsed->domain, "http://a/", "http://b/") ||
               strcasestr(parsed->domain, "http://b"));
    FUZZ_CHECK(hd_answer(parsed, "user", "password", &request, header));
    FUZZ_CHECK(hd_parse_credentials(header, &credentials) == HD_PARSED);
    FUZZ_CHECK(strcmp(credentials.realm, parsed->realm) == 0);
    if (!hd_write_challenge(parsed, header)) {
        FUZZ_CHECK(!roomy);
        return;
    }
    FUZZ_CHECK(!strpbrk(header, "\r\n") && hd_parse_challenge(header, &again) == HD_PARSED);
    FUZZ_CHECK(SAME(realm) && SAME(snonce) && SAME(domain) && SAME(salt));
    FUZZ_CHECK(parsed->reason == again.reason && parsed->algorithm == again.algorithm &&
               parsed->pw_algorithm == again.pw_algorithm);
}

static void check_credentials(const hd_credentials *parsed, bool roomy)
{
    char header[HD_HEADER_MAX + 1];
    hd_credentials again;
    if (!hd_write_credentials(parsed, header)) {
        FUZZ_CHECK(!roomy);
        return;
    }
    FUZZ_CHECK(!strpbrk(header, "\r\n") && hd_parse_credentials(header, &again) == HD_PARSED);
    FUZZ_CHECK(SAME(username) && SAME(realm) && SAME(cnonce) && SAME(snonce) && SAME(uri) &&
               SAME(response) && SAME(headers));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = (char *)fuzz_copy((uk_span){data, size}, 1);
    /* Escapes can double a value's length, and defaults are spelled out. */
    bool roomy = 2 * size + 128 < HD_HEADER_MAX;
    hd_challenge challenge;
    hd_credentials credentials;
    if (hd_parse_challenge(text, &challenge) == HD_PARSED)
        check_challenge(&challenge, roomy);
    if (hd_parse_credentials(text, &credentials) == HD_PARSED)
        check_credentials(&credentials, roomy);
    free(text);
    return 0;
}
