/* The request digest, and the verifier. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "http_digest.h"

#include <stdio.h>
#include <string.h>

enum { RING = 4, LIFETIME = 1000, NOW = 5000, ACCEPTED = -1 };

typedef struct {
    char text[HD_HEADER_MAX + 1];
} answer;

static hd_user users[2];
static hd_seen seen[RING];
static hd_verifier verifier;
static const hd_request plain = {"GET", "/a?b", NULL, 0};

/* Expected values are from Python's hmac and hashlib, over "GET:/a?b:c:s:13 2\r\n more". */
static void digests_match_known_answers(void **state)
{
    (void)state;
    static const struct {
        hc_alg pw_algorithm;
        hc_alg algorithm;
        const char *response;
    } cases[] = {
        {HC_MD5, HC_MD5, "32286f3dc5c930155212cf9b84eff895"},
        {HC_MD5, HC_SHA1, "5e50ebd5fc83acce82de986b5056b1156a1c7f48"},
        {HC_SHA1, HC_MD5, "b0aa7a19869a83f5951668487f4a8dbb"},
        {HC_SHA1, HC_SHA1, "702400de444ba72369f0de97b540b55b1062840e"},
    };
    const hd_header headers[] = {{"A", " \t1"}, {"b", "2\r\n more"}, {"AB", "x"}, {"a", "3 "}};
    const hd_request request = {"GET", "/a?b", headers, 4};
    const hd_credentials credentials = {.cnonce = "c", .snonce = "s", .headers = "A Absent B "};
    hd_challenge challenge = {.realm = "HMACDigest Sample", .salt = "xyzzy"};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hc_key key;
        hc_hmac_ctx hmac;
        uint8_t tag[HC_MAX_DIGEST];
        char hex[2 * HC_MAX_DIGEST + 1];
        challenge.algorithm = cases[i].algorithm;
        challenge.pw_algorithm = cases[i].pw_algorithm;
        hd_derive_key(&challenge, "user", "password", &key);
        hd_digest(&hmac, &key, &request, &credentials);
        assert_true(hc_hmac_final(&hmac, tag, hc_digest_len(challenge.algorithm)));
        hd_hex(tag, hc_digest_len(challenge.algorithm), hex);
        assert_string_equal(hex, cases[i].response);
    }
}

static void hop_by_hop_headers_are_left_out(void **state)
{
    (void)state;
    const hd_header headers[] = {{"A", ""},
                                 {"X-Hop", ""},
                                 {"te", ""},
                                 {"Connection", "close"},
                                 {"B", ""},
                                 {"a", ""},
                                 {"connection", "y,x-hop"}};
    answer made;
    assert_true(
        hd_answer(&(hd_challenge){0}, "u", "p", &(hd_request){"GET", "/", headers, 7}, made.text));
    assert_non_null(strstr(made.text, "headers=\"A B\""));
}

static int start(void **state)
{
    (void)state;
    verifier = (hd_verifier){
        .offer = {.realm = "r", .salt = "s", .algorithm = HC_SHA1, .pw_algorithm = HC_MD5},
        .required = "Content-Type",
        .lifetime_ms = LIFETIME,
        .users = users,
        .user_max = 2,
        .seen = seen,
        .seen_max = RING,
    };
    return !(hd_verifier_start(&verifier) && hd_add_user(&verifier, "ann", "right"));
}

static hd_challenge issue(void)
{
    answer header;
    hd_challenge challenge;
    assert_true(hd_issue(&verifier, HD_UNAUTHORIZED, NOW, header.text));
    assert_int_equal(hd_parse_challenge(header.text, &challenge), HD_PARSED);
    return challenge;
}

static answer sign(hd_challenge challenge, const char *name, const char *password)
{
    answer made;
    assert_true(hd_answer(&challenge, name, password, &plain, made.text));
    return made;
}

/* ACCEPTED, or the reason for the refusal. */
static int outcome(answer given, const char *other_header, uint64_t now_ms)
{
    hd_header headers[] = {{"authorization", given.text}, {other_header, "x"}};
    hd_result result = hd_verify(&verifier, &(hd_request){"GET", "/a?b", headers, 2}, now_ms);
    assert_int_not_equal(result.verdict, HD_BAD_REQUEST);
    assert_string_equal(result.username, result.verdict == HD_ACCEPT ? "ann" : "");
    return result.verdict == HD_ACCEPT ? ACCEPTED : (int)result.reason;
}

static void each_refusal_has_its_reason(void **state)
{
    (void)state;
    answer right = sign(issue(), "ann", "right");
    answer wrong = sign(issue(), "ann", "wrong");
    assert_int_equal(outcome(sign(issue(), "bob", "right"), "X", NOW), HD_UNAUTHORIZED);
    assert_int_equal(outcome(wrong, "X", NOW), HD_UNAUTHORIZED);
    assert_int_equal(outcome(wrong, "Content-Type", NOW + LIFETIME + 1), HD_UNAUTHORIZED);
    assert_int_equal(outcome(right, "X", NOW + LIFETIME + 1), HD_STALE);
    assert_int_equal(outcome(right, "content-type", NOW), HD_INTEGRITY);
    assert_int_equal(outcome(right, "X", NOW + LIFETIME), ACCEPTED);
    assert_int_equal(outcome(right, "X", NOW + LIFETIME), HD_UNAUTHORIZED);
}

static void only_our_own_snonces_count(void **state)
{
    const hd_challenge real = issue();
    for (size_t i = 0; real.snonce[i]; i++) {
        hd_challenge forged = real;
        forged.snonce[i] = real.snonce[i] == '0' ? '1' : '0';
        assert_int_equal(outcome(sign(forged, "ann", "right"), "X", NOW), HD_UNAUTHORIZED);
    }
    assert_int_equal(outcome(sign(real, "ann", "right"), "X", NOW), ACCEPTED);
    assert_int_equal(start(state), 0);
    assert_int_equal(outcome(sign(real, "ann", "right"), "X", NOW), HD_UNAUTHORIZED);
}

/* Snonces are used out of order, as by clients of different speeds. */
static void a_full_ring_admits_no_replay(void **state)
{
    (void)state;
    static answer sent[6 * RING];
    for (size_t i = 0; i < 6 * RING; i++) {
        if (i % 2 == 0) {
            sent[i + 1] = sign(issue(), "ann", "right");
            sent[i] = sign(issue(), "ann", "right");
        }
        assert_int_equal(outcome(sent[i], "X", NOW), ACCEPTED);
        for (size_t earlier = 0; earlier <= i; earlier++)
            assert_int_not_equal(outcome(sent[earlier], "X", NOW), ACCEPTED);
    }
    assert_int_equal(outcome(sent[0], "X", NOW), HD_STALE);
}

static void strangers_cannot_fill_the_ring(void **state)
{
    (void)state;
    const hd_challenge early = issue();
    for (size_t i = 0; i < 3 * RING; i++)
        assert_int_equal(outcome(sign(issue(), "ann", "wrong"), "X", NOW), HD_UNAUTHORIZED);
    assert_int_equal(outcome(sign(early, "ann", "right"), "X", NOW), ACCEPTED);
}

static void users_are_unique_bounded_and_wiped(void **state)
{
    (void)state;
    assert_false(hd_add_user(&verifier, "ann", "other"));
    assert_true(hd_add_user(&verifier, "bob", "other"));
    assert_false(hd_add_user(&verifier, "cy", "other"));
    hd_verifier_wipe(&verifier);
    static const uint8_t zeros[sizeof verifier];
    assert_memory_equal(users, zeros, sizeof users);
    assert_memory_equal(&verifier, zeros, sizeof verifier);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(digests_match_known_answers),
        cmocka_unit_test(hop_by_hop_headers_are_left_out),
        cmocka_unit_test_setup(each_refusal_has_its_reason, start),
        cmocka_unit_test_setup(only_our_own_snonces_count, start),
        cmocka_unit_test_setup(a_full_ring_admits_no_replay, start),
        cmocka_unit_test_setup(strangers_cannot_fill_the_ring, start),
        cmocka_unit_test_setup(users_are_unique_bounded_and_wiped, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
