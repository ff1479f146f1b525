#include "summary.h"

#include "race.h"
#include "vectors.h"
#include "work.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static const size_t sizes[] = {119, 484, 1472};

/* hmac_core's runner, then Net-SNMP's, then those of the libraries. */
static runner runners[1 + PEERS];

static void race_against(size_t rivals, const workload *load, void (*run)(const void *, size_t))
{
    prepare(load);
    runners[0] = (runner){.run = run};
    for (size_t i = 0; i < rivals; i++) {
        runners[1 + i] = (runner){.run = run, .arg = peers[i]};
    }
    race(runners, 1 + rivals);
}

/*
 * Our time and Net-SNMP's at the first size, then our lead over the best library at each: in the
 * median round, and between the fastest rounds.
 */
static void print_cells(hc_alg alg, size_t libraries)
{
    for (size_t i = 0; i < COUNT(sizes); i++) {
        race_against(1 + libraries, &(workload){alg, sizes[i], OP_VERIFY, false}, run_messages);
        if (i == 0) {
            printf(" %.0f ns | %.0f ns |", median_ns(&runners[0]), median_ns(&runners[1]));
        }
        const runner *best = fastest(runners + 2, libraries);

        printf(" %.2f (%.2f) |", ratio(best, runners, 1).median,
               least_ns(best) / least_ns(runners));
    }
}

int print_masked_rows(void)
{
    static const hc_alg algs[] = {HC_SHA1, HC_SHA256};

    for (size_t i = 0; i < COUNT(algs); i++) {
        printf("| `%s` | %s |", hc_kernel(), test_alg_name[algs[i]]);
        print_cells(algs[i], OPENSSL_PEERS);
        putchar('\n');
    }
    return EXIT_SUCCESS;
}

/* `mask` hides from OpenSSL what a CPU that gets this kernel would lack. */
static bool run_masked(const char *kernel, const char *mask)
{
    char *const words[] = {(char *)"bench_hmac", (char *)MASKED_ROWS, NULL};
    pid_t child;
    int status;

    if (!hc_kernel_select(kernel)) {
        printf("| `%s` | skipped: not for this CPU |\n", kernel);
        return true;
    }
    fflush(stdout);
    return setenv("USMKIT_KERNEL", kernel, 1) == 0 && setenv("OPENSSL_ia32cap", mask, 1) == 0 &&
           posix_spawn(&child, "/proc/self/exe", NULL, NULL, words, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

int print_summary(void)
{
    printf("\n### HMAC, kernel %s\n\n"
           "| Protocol | usmkit, 119 octets | Net-SNMP | Lead at 119 | At 484 | At 1,472 | "
           "Passphrase, usmkit | Net-SNMP |\n|---|--:|--:|--:|--:|--:|--:|--:|\n",
           hc_kernel());
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        printf("| %s |", test_alg_name[alg]);
        print_cells(alg, PEERS - 1);
        race_against(1, &(workload){.alg = alg, .len = sizes[0]}, run_passphrase);
        printf(" %.2f ms | %.2f ms |\n", median_ns(&runners[0]) / 1e6,
               median_ns(&runners[1]) / 1e6);
    }
    puts("\n### Without SHA-NI\n\n"
         "| Kernel | Protocol | usmkit, 119 octets | Net-SNMP | Lead at 119 | At 484 | At 1,472 |\n"
         "|---|---|--:|--:|--:|--:|--:|");

    /* OPENSSL_ia32cap(3): SHA; then AVX as well, with BMI1, AVX2 and BMI2. */
    const bool ran = run_masked("avx2", "~0x0:~0x20000000") &&
                     run_masked("ssse3", "~0x1000000000000000:~0x20000128");

    return ran ? EXIT_SUCCESS : EXIT_FAILURE;
}
