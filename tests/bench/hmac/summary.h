/* The tables of docs/performance.md. Both calls return an exit status. */
#ifndef BENCH_SUMMARY_H
#define BENCH_SUMMARY_H

/* OpenSSL reads its mask as it loads, so print_summary() runs this program again with this word. */
#define MASKED_ROWS "--masked-rows"

int print_summary(void);
int print_masked_rows(void);

#endif
