/*
 * Looks for timing that depends on secrets, after dudect (Reparaz, Balasch and Verbauwhede): two
 * classes of input are timed in random order and compared with Welch's t-test.
 */
#include "planted.h"
#include "vectors.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MSG_LEN = 119, TAG_AT = 57, BATCH = 500, DEFAULT_SAMPLES = 200000, MAX_SAMPLES = 100000000 };

static const double leak_threshold = 10;

/* Interrupts and neighbours give times a long tail, so each test is run below several cut-offs. */
static const size_t percentiles[] = {10, 25, 50, 75, 90, 99};

enum { CUTS = sizeof percentiles / sizeof percentiles[0] };

typedef struct {
    hc_key key;
    uint8_t msg[MSG_LEN];
} input;

typedef bool verifier(const hc_key *, const uint8_t *, size_t, size_t, size_t, size_t);
typedef void input_maker(input *, hc_alg, bool second_class);

/* ---- Classes of input ---- */

static uint32_t next_random(void)
{
    static uint64_t state = 1;

    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(state >> 32);
}

/* A tag that is wrong in its first octet, or only in its last. */
static void near_or_far_miss(input *in, hc_alg alg, bool near)
{
    hc_key_init(&in->key, alg, test_secret, hc_digest_len(alg));
    fill_noise(in->msg, MSG_LEN, next_random());
    hc_sign_embedded(&in->key, in->msg, MSG_LEN, TAG_AT, test_tag_len[alg]);
    in->msg[TAG_AT + near * (test_tag_len[alg] - 1)] ^= 1;
}

/* A key and message of zeros, or random ones. */
static void fixed_or_random(input *in, hc_alg alg, bool random)
{
    uint8_t secret[HC_MAX_DIGEST];

    fill_noise(secret, sizeof secret, next_random());
    fill_noise(in->msg, MSG_LEN, next_random());
    if (!random) {
        memset(secret, 0, sizeof secret);
        memset(in->msg, 0, MSG_LEN);
    }
    hc_key_init(&in->key, alg, secret, hc_digest_len(alg));
}

/* ---- Statistics ---- */

typedef struct {
    double count, sum, squares;
} moments;

static double variance_of_mean(const moments *m)
{
    return (m->squares - m->sum * m->sum / m->count) / (m->count - 1) / m->count;
}

static double welch_t(const moments pair[2])
{
    if (pair[0].count < BATCH || pair[1].count < BATCH) {
        return 0;
    }
    const double gap = fabs(pair[0].sum / pair[0].count - pair[1].sum / pair[1].count);

    return gap == 0 ? 0 : gap / sqrt(variance_of_mean(&pair[0]) + variance_of_mean(&pair[1]));
}

static int ascending(const void *a, const void *b)
{
    const long x = *(const long *)a, y = *(const long *)b;

    return (x > y) - (x < y);
}

/* Times count from their batch's median, which removes the drift of the machine's speed. */
static void add_batch(moments totals[CUTS][2], const long ns[BATCH], const bool classes[BATCH])
{
    long sorted[BATCH];

    memcpy(sorted, ns, sizeof sorted);
    qsort(sorted, BATCH, sizeof sorted[0], ascending);
    for (size_t i = 0; i < BATCH; i++) {
        const long offset = ns[i] - sorted[BATCH / 2];

        for (size_t cut = 0; cut < CUTS; cut++) {
            if (ns[i] <= sorted[BATCH * percentiles[cut] / 100]) {
                totals[cut][classes[i]].count += 1;
                totals[cut][classes[i]].sum += (double)offset;
                totals[cut][classes[i]].squares += (double)offset * (double)offset;
            }
        }
    }
}

/* ---- Measuring ---- */

static long time_once(verifier *verify, const input *in)
{
    const size_t tag_len = test_tag_len[in->key.alg];
    struct timespec start, end;

    clock_gettime(CLOCK_MONOTONIC, &start);
    verify(&in->key, in->msg, MSG_LEN, TAG_AT, tag_len, tag_len);
    clock_gettime(CLOCK_MONOTONIC, &end);
    return (end.tv_sec - start.tv_sec) * 1000000000 + end.tv_nsec - start.tv_nsec;
}

static double largest_t(verifier *verify, input_maker *make, hc_alg alg, long samples)
{
    static input inputs[BATCH];
    moments totals[CUTS][2] = {0};
    double largest = 0;

    for (long done = 0; done < samples; done += BATCH) {
        bool classes[BATCH];
        long ns[BATCH];

        for (size_t i = 0; i < BATCH; i++) {
            classes[i] = next_random() >> 31;
            make(&inputs[i], alg, classes[i]);
        }
        for (size_t i = 0; i < BATCH; i++) {
            ns[i] = time_once(verify, &inputs[i]);
        }
        add_batch(totals, ns, classes);
    }
    for (size_t cut = 0; cut < CUTS; cut++) {
        largest = fmax(largest, welch_t(totals[cut]));
    }
    return largest;
}

static bool print_row(hc_alg alg, long samples)
{
    const double tags = largest_t(hc_verify_embedded, near_or_far_miss, alg, samples);
    const double keys = largest_t(hc_verify_embedded, fixed_or_random, alg, samples);
    const double planted = largest_t(planted_verify_embedded, near_or_far_miss, alg, samples);
    const bool leaks = tags >= leak_threshold || keys >= leak_threshold;
    const bool blind = planted < leak_threshold;

    printf("| %s | %s | %.1f | %.1f | %.1f | %s |\n", hc_kernel(), test_alg_name[alg], tags, keys,
           planted,
           leaks   ? "LEAK"
           : blind ? "TOO NOISY"
                   : "no leak seen");
    fflush(stdout);
    return !leaks && !blind;
}

int main(int argc, char **argv)
{
    char *end = NULL;
    const long samples = argc > 1 ? strtol(argv[1], &end, 10) : DEFAULT_SAMPLES;
    bool passed = true;

    if (argc > 2 || (end != NULL && *end != '\0') || samples < BATCH || samples > MAX_SAMPLES) {
        fprintf(stderr, "Usage: bench_timing [SAMPLES]\nFrom %d to %d; the default is %d.\n", BATCH,
                MAX_SAMPLES, DEFAULT_SAMPLES);
        return 2;
    }
    printf("Largest |t| over %ld timings of each test; %.0f or more is a leak.\n\n"
           "| Kernel | Protocol | Tag wrong early or late | Fixed or random key | Planted early "
           "exit | Verdict |\n|---|---|--:|--:|--:|---|\n",
           samples, leak_threshold);
    for (size_t i = 0; hc_kernel_select(hc_kernel_at(i)); i++) {
        for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
            passed &= print_row(alg, samples);
        }
    }
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
