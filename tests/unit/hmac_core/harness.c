#include "harness.h"

int run_on_each_kernel(const struct CMUnitTest *tests, size_t count)
{
    const char *name;

    for (size_t i = 0; (name = hc_kernel_at(i)) != NULL; i++) {
        print_message("Kernel %s\n", name);
        if (!hc_kernel_select(name) ||
            _cmocka_run_group_tests(name, tests, count, NULL, NULL) != 0) {
            return 1;
        }
    }
    return 0;
}

hc_key test_key(hc_alg alg)
{
    hc_key key;

    assert_true(hc_key_init(&key, alg, test_secret, hc_digest_len(alg)));
    return key;
}
