/*
 * Marks keys, messages and tags as undefined, so that Valgrind reports every branch and every
 * address that depends on one. Only verdicts are made public.
 */
#include "planted.h"
#include "vectors.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <valgrind/memcheck.h>

enum { MAX_LEN = 300 };

static uint8_t secret[MAX_LEN], msg[MAX_LEN];

static void expect(bool verdict, bool wanted)
{
    VALGRIND_MAKE_MEM_DEFINED(&verdict, sizeof verdict);
    if (verdict != wanted) {
        fprintf(stderr, "%s: wrong verdict\n", hc_kernel());
        exit(EXIT_FAILURE);
    }
}

static void use_detached(const hc_key *key, size_t len, size_t tag_len)
{
    uint8_t tag[HC_MAX_DIGEST];
    hc_hmac_ctx ctx;

    expect(hc_hmac(key, msg, len, tag, tag_len), true);
    expect(hc_verify(key, msg, len, tag, tag_len, tag_len), true);
    tag[0] ^= 1;
    expect(hc_verify(key, msg, len, tag, tag_len, tag_len), false);
    hc_hmac_init(&ctx, key);
    hc_hmac_update(&ctx, msg, len / 2);
    hc_hmac_update(&ctx, msg + len / 2, len - len / 2);
    expect(hc_hmac_final_verify(&ctx, tag, tag_len, tag_len), false);
}

static void use_embedded(const hc_key *key, size_t len, size_t tag_at, size_t tag_len)
{
    expect(hc_sign_embedded(key, msg, len, tag_at, tag_len), true);
    expect(hc_verify_embedded(key, msg, len, tag_at, tag_len, tag_len), true);
    msg[tag_at] ^= 1;
    expect(hc_verify_embedded(key, msg, len, tag_at, tag_len, tag_len), false);
}

static void use_every_call(hc_alg alg, size_t len)
{
    const size_t shortest = hc_min_tag_len(alg);
    const size_t tag_len = shortest + len % (hc_digest_len(alg) - shortest + 1);
    uint8_t digest[HC_MAX_DIGEST];
    hc_key key;

    expect(hc_equal(secret, secret, len), true);
    expect(hc_hash(alg, secret, len, digest), true);
    expect(hc_hash_repeated(alg, secret, len, 1000, digest), len > 0);
    expect(hc_key_init(&key, alg, secret, len), true);
    use_detached(&key, len, tag_len);
    if (len >= tag_len) {
        use_embedded(&key, len, 0, tag_len);
        use_embedded(&key, len, (len - tag_len) / 2, tag_len);
        use_embedded(&key, len, len - tag_len, tag_len);
    }
}

/* The message is public here, so a report proves that the key's mark survives the kernel. */
static void use_planted(hc_alg alg)
{
    static const uint8_t forgery[119];
    const size_t tag_len = test_tag_len[alg];
    hc_key key;

    expect(hc_key_init(&key, alg, secret, hc_digest_len(alg)), true);
    expect(planted_verify_embedded(&key, forgery, sizeof forgery, 57, tag_len, tag_len), false);
}

static bool check_kernel(bool planted)
{
    bool passed = true;

    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        const unsigned before = VALGRIND_COUNT_ERRORS;

        if (planted) {
            use_planted(alg);
        }
        for (size_t len = 0; !planted && len <= MAX_LEN; len++) {
            use_every_call(alg, len);
        }
        if ((VALGRIND_COUNT_ERRORS > before) != planted) {
            printf("%s, %s: %s\n", hc_kernel(), test_alg_name[alg],
                   planted ? "the planted early exit went unseen" : "depends on a secret");
            passed = false;
        }
    }
    if (passed) {
        printf("%s: %s\n", hc_kernel(), planted ? "planted early exit caught" : "constant time");
    }
    return passed;
}

int main(int argc, char **argv)
{
    const char *mode = argc == 2 ? argv[1] : "";
    const bool planted = strcmp(mode, "planted") == 0;
    bool passed = true;

    if (strcmp(mode, "kernels") == 0) {
        for (size_t i = 0; hc_kernel_at(i) != NULL; i++) {
            puts(hc_kernel_at(i));
        }
        return EXIT_SUCCESS;
    }
    if (!RUNNING_ON_VALGRIND || (!planted && strcmp(mode, "product") != 0)) {
        fputs("Usage: check_taint kernels | valgrind check_taint product|planted\n", stderr);
        return 2;
    }
    fill_noise(secret, sizeof secret, 1);
    fill_noise(msg, sizeof msg, 2);
    VALGRIND_MAKE_MEM_UNDEFINED(secret, sizeof secret);
    VALGRIND_MAKE_MEM_UNDEFINED(msg, sizeof msg);
    for (size_t i = 0; hc_kernel_select(hc_kernel_at(i)); i++) {
        passed &= check_kernel(planted);
    }
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
