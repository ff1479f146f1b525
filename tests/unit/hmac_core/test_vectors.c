/* Known answers. */
#include "harness.h"

#include <stdio.h>
#include <string.h>

static void rfc_vectors_hold(void **state)
{
    (void)state;
    assert_int_equal(published_vectors_passed(), PUBLISHED_VECTORS);
}

static void self_test_passes(void **state)
{
    (void)state;
    assert_true(hc_self_test());
}

static void password_expansion_gives_the_keys_of_rfc_3414_a3(void **state)
{
    static const char *const keys[] = {
        [HC_MD5] = "9faf3283884e92834ebc9847d8edd963",
        [HC_SHA1] = "9fb5cc0381497b3793528939ff788d5d79145211",
    };
    uint8_t digest[HC_MAX_DIGEST];
    octets wanted;

    (void)state;
    for (hc_alg alg = HC_MD5; alg <= HC_SHA1; alg++) {
        assert_true(octets_from_hex(&wanted, keys[alg]));
        assert_true(hc_hash_repeated(alg, "maplesyrup", 10, 1048576, digest));
        assert_memory_equal(digest, wanted.data, wanted.len);
    }
}

static bool parse_row(hmac_vector *vector, const char *row)
{
    static const char *const names[] = {"md5", "sha1", "sha224", "sha256", "sha384", "sha512"};
    char name[16], key[513], data[513], tag[129];

    if (sscanf(row, "%*s %15s %512s %512s %128s", name, key, data, tag) != 4) {
        return false;
    }
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        if (strcmp(name, names[alg]) == 0) {
            vector->alg = alg;
            return octets_from_hex(&vector->key, key) && octets_from_hex(&vector->data, data) &&
                   octets_from_hex(&vector->tag, tag);
        }
    }
    return false;
}

static void shared_vectors_hold(void **state)
{
    FILE *file = fopen(HMAC_TSV, "r");
    char row[2048];
    size_t rows = 0;

    (void)state;
    if (file == NULL) {
        print_message("No %s\n", HMAC_TSV);
        skip();
        return;
    }
    assert_non_null(fgets(row, sizeof row, file)); /* the heading */
    for (; fgets(row, sizeof row, file) != NULL; rows++) {
        hmac_vector vector;

        if (!parse_row(&vector, row) || !hmac_vector_holds(&vector)) {
            fail_msg("%s", row);
        }
    }
    fclose(file);
    assert_true(rows > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rfc_vectors_hold),
        cmocka_unit_test(self_test_passes),
        cmocka_unit_test(password_expansion_gives_the_keys_of_rfc_3414_a3),
        cmocka_unit_test(shared_vectors_hold),
    };

    return run_on_each_kernel(tests, sizeof tests / sizeof tests[0]);
}
