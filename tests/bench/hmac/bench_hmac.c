/* hmac_core against other libraries and against the floor, as Markdown tables. */
#include "race.h"
#include "summary.h"
#include "work.h"

#include <stdio.h>
#include <string.h>

enum { MAX_RUNNERS = 2 * (PEERS + 1) };

/* ---- The command line: words that narrow down each dimension ---- */

enum { PROTOCOL, SIZE, WORK, MODE, DIMENSIONS, MAX_CHOICES = 6, WORK_KEYS = OP_PLAIN + 1 };

static const char *const words[DIMENSIONS][MAX_CHOICES] = {
    [PROTOCOL] = {"MD5", "SHA", "SHA-224", "SHA-256", "SHA-384", "SHA-512"},
    [SIZE] = {"64", "119", "484", "1472", "65000"},
    [WORK] = {"sign", "verify", "plain", "keys"},
    [MODE] = {"throughput", "latency"},
};
static const size_t sizes[] = {64, 119, 484, 1472, MAX_MESSAGE};
static unsigned chosen[DIMENSIONS];

static bool choose(const char *word)
{
    for (size_t dimension = 0; dimension < DIMENSIONS; dimension++) {
        for (size_t i = 0; i < MAX_CHOICES && words[dimension][i] != NULL; i++) {
            if (strcmp(word, words[dimension][i]) == 0) {
                chosen[dimension] |= 1U << i;
                return true;
            }
        }
    }
    return false;
}

static bool wanted(size_t dimension, size_t choice)
{
    return chosen[dimension] == 0 || (chosen[dimension] >> choice & 1) != 0;
}

static void usage(FILE *to)
{
    fputs("Usage: bench_hmac [all | WORD...]\nAlone, it prints a summary. Otherwise it shows every "
          "peer, and runs each line in full\nunless some of its words are given:\n",
          to);
    for (size_t dimension = 0; dimension < DIMENSIONS; dimension++) {
        for (size_t i = 0; i < MAX_CHOICES && words[dimension][i] != NULL; i++) {
            fprintf(to, "  %s", words[dimension][i]);
        }
        fputc('\n', to);
    }
}

/* ---- Measuring ---- */

/* Blocks compressed for `len` octets and their padding. */
static size_t blocks_for(hc_alg alg, size_t len)
{
    return (len + hc_block_len(alg) / 8) / hc_block_len(alg) + 1;
}

/*
 * Races hmac_core, then the first `rivals` peers, with every library's bulk hash alongside.
 * Prints the row's figures, given how many blocks the work needs.
 */
static void measure(const workload *load, void (*run)(const void *, size_t), size_t rivals,
                    size_t blocks)
{
    static runner runners[MAX_RUNNERS];
    size_t count = 0;

    prepare(load);
    runners[count++] = (runner){.run = run};
    for (size_t i = 0; i < rivals; i++) {
        runners[count++] = (runner){.run = run, .arg = peers[i]};
    }
    runners[count++] = (runner){.run = run_bulk};
    for (size_t i = 0; i < PEERS; i++) {
        if (peers[i]->hash != NULL) {
            runners[count++] = (runner){.run = run_bulk, .arg = peers[i]};
        }
    }
    race(runners, count);

    const double share = (double)blocks / (double)blocks_for(load->alg, BULK_LEN);
    const runner *bulk = fastest(runners + 1 + rivals, count - 1 - rivals);
    const quartiles lead = ratio(fastest(runners + 1, rivals), runners, 1);
    const quartiles excess = ratio(runners, bulk, 1 / share);

    for (size_t i = 0; i <= rivals; i++) {
        printf(" %.0f |", median_ns(&runners[i]));
    }
    printf(" %.0f | %.2f (%.2f–%.2f) | %.2f (%.2f–%.2f) |\n", median_ns(bulk) * share, lead.median,
           lead.lower, lead.upper, excess.median, excess.lower, excess.upper);
    fflush(stdout);
}

static void print_heading(size_t rivals)
{
    printf("| Protocol | Octets | usmkit |");
    for (size_t i = 0; i < rivals; i++) {
        printf(" %s |", peers[i]->name);
    }
    printf(" Floor | Best peer ÷ usmkit | usmkit ÷ floor |\n|---|");
    for (size_t i = 0; i < rivals + 5; i++) {
        printf("--:|");
    }
    putchar('\n');
}

static void message_table(operation op, bool chained)
{
    printf("\n### HMAC: %s, %s\n\n", words[WORK][op], words[MODE][chained]);
    print_heading(PEERS);
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        for (size_t i = 0; i < COUNT(sizes); i++) {
            if (wanted(PROTOCOL, alg) && wanted(SIZE, i)) {
                printf("| %s | %zu |", words[PROTOCOL][alg], sizes[i]);
                measure(&(workload){alg, sizes[i], op, chained}, run_messages, PEERS,
                        blocks_for(alg, sizes[i]) + 1);
            }
        }
    }
}

static void passphrase_table(void)
{
    printf("\n### Passphrase to key\n\n");
    print_heading(1);
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        if (wanted(PROTOCOL, alg)) {
            printf("| %s | %d |", words[PROTOCOL][alg], PASSPHRASE_EXPANSION);
            measure(&(workload){.alg = alg, .len = sizes[0]}, run_passphrase, 1,
                    blocks_for(alg, PASSPHRASE_EXPANSION));
        }
    }
}

static void print_legend(void)
{
    printf(
        "Kernel %s. Nanoseconds of thread CPU time per call: medians of %d interleaved rounds.\n"
        "Ratios are taken within each round; their quartiles are in brackets.\n\n"
        "- sign, verify: the tag lies inside the message, as in USM. Peers zero it in place.\n"
        "- plain: an ordinary HMAC, with no field to zero.\n"
        "- throughput: independent messages, which the CPU may overlap, even to below the floor.\n"
        "- latency: each message waits for the result of the one before.\n"
        "- Floor: the blocks needed times the best bulk time per block, usmkit's included.\n",
        hc_kernel(), RACE_ROUNDS);
#ifndef HAVE_IPSEC_MB
    puts("- ipsec-mb is left out: it exists only for x86-64.");
#endif
}

int main(int argc, char **argv)
{
    if (argc == 1) {
        return print_summary();
    }
    if (strcmp(argv[1], MASKED_ROWS) == 0) {
        return print_masked_rows();
    }
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "all") != 0 && !choose(argv[i])) {
            const bool asked = strcmp(argv[i], "--help") == 0;

            usage(asked ? stdout : stderr);
            return asked ? 0 : 2;
        }
    }
    print_legend();
    for (operation op = OP_SIGN; op <= OP_PLAIN; op++) {
        for (size_t mode = 0; mode < 2; mode++) {
            if (wanted(WORK, op) && wanted(MODE, mode)) {
                message_table(op, mode == 1);
            }
        }
    }
    if (wanted(WORK, WORK_KEYS)) {
        passphrase_table();
    }
    return 0;
}
