#include "race.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Long beside a reading of the clock, short beside a time slice. */
static const double turn_ns = 200e3;

static double now_ns(void)
{
    struct timespec now;

    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static double take_turn(const runner *one)
{
    const double start = now_ns();

    one->run(one->arg, one->times);
    return (now_ns() - start) / (double)one->times;
}

void race(runner *runners, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        runners[i].times = 1;
        for (int pass = 0; pass < 4; pass++) {
            runners[i].times = (size_t)(turn_ns / take_turn(&runners[i])) + 1;
        }
    }
    for (size_t round = 0; round < RACE_ROUNDS; round++) {
        for (size_t i = 0; i < count; i++) {
            runner *one = &runners[(round + i) % count];

            one->ns[round] = take_turn(one);
        }
    }
}

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;

    return (x > y) - (x < y);
}

static quartiles quartiles_of(const double values[RACE_ROUNDS])
{
    double sorted[RACE_ROUNDS];

    memcpy(sorted, values, sizeof sorted);
    qsort(sorted, RACE_ROUNDS, sizeof sorted[0], ascending);
    return (quartiles){sorted[RACE_ROUNDS / 4], sorted[RACE_ROUNDS / 2],
                       sorted[3 * RACE_ROUNDS / 4]};
}

double median_ns(const runner *one)
{
    return quartiles_of(one->ns).median;
}

double least_ns(const runner *one)
{
    double least = one->ns[0];

    for (size_t round = 1; round < RACE_ROUNDS; round++) {
        least = one->ns[round] < least ? one->ns[round] : least;
    }
    return least;
}

const runner *fastest(const runner *runners, size_t count)
{
    const runner *best = runners;

    for (size_t i = 1; i < count; i++) {
        if (median_ns(&runners[i]) < median_ns(best)) {
            best = &runners[i];
        }
    }
    return best;
}

quartiles ratio(const runner *a, const runner *b, double scale)
{
    double ratios[RACE_ROUNDS];

    for (size_t round = 0; round < RACE_ROUNDS; round++) {
        ratios[round] = scale * a->ns[round] / b->ns[round];
    }
    return quartiles_of(ratios);
}
