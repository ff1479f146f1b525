/* Times several pieces of work in short turns, so that a busy machine slows them all alike. */
#ifndef BENCH_RACE_H
#define BENCH_RACE_H

#include <stddef.h>

enum { RACE_ROUNDS = 101 };

typedef struct {
    void (*run)(const void *arg, size_t times);
    const void *arg;
    /* Filled in by race(): */
    size_t times;
    double ns[RACE_ROUNDS]; /* thread CPU time for one call, in each round */
} runner;

typedef struct {
    double lower, median, upper;
} quartiles;

void race(runner *runners, size_t count);

double median_ns(const runner *one);
double least_ns(const runner *one);
const runner *fastest(const runner *runners, size_t count);

/* Of scale * a / b, taken within each round. */
quartiles ratio(const runner *a, const runner *b, double scale);

#endif
