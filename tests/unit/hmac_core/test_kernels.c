/* Choosing a kernel. meson runs this under several values of USMKIT_KERNEL. */
#include "harness.h"

#include <stdlib.h>
#include <string.h>

/* Must come first: the variable is read once. */
static void first_use_takes_the_named_kernel_or_else_the_best(void **state)
{
    const char *named = getenv("USMKIT_KERNEL");
    const bool portable = named != NULL && strcmp(named, "portable") == 0;

    (void)state;
    assert_string_equal(hc_kernel(), portable ? "portable" : hc_kernel_at(0));
}

static void keys_outlive_a_switch_and_portable_comes_last(void **state)
{
    const hc_key key = test_key(HC_SHA256);
    const char *name;
    uint8_t tag[24];

    (void)state;
    assert_true(hc_hmac(&key, "message", 7, tag, sizeof tag));
    for (size_t i = 0; (name = hc_kernel_at(i)) != NULL; i++) {
        assert_true(hc_kernel_select(name));
        assert_string_equal(hc_kernel(), name);
        assert_true(hc_verify(&key, "message", 7, tag, sizeof tag, sizeof tag));
    }
    assert_string_equal(hc_kernel(), "portable");
}

static void an_unknown_kernel_changes_nothing(void **state)
{
    const char *before = hc_kernel();

    (void)state;
    assert_false(hc_kernel_select("abacus"));
    assert_false(hc_kernel_select(NULL));
    assert_string_equal(hc_kernel(), before);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(first_use_takes_the_named_kernel_or_else_the_best),
        cmocka_unit_test(keys_outlive_a_switch_and_portable_comes_last),
        cmocka_unit_test(an_unknown_kernel_changes_nothing),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
