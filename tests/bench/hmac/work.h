/* The work that is timed. Each run_ function's argument is a peer, or NULL for hmac_core. */
#ifndef BENCH_WORK_H
#define BENCH_WORK_H

#include "peer.h"

enum { MAX_MESSAGE = 65000, BULK_LEN = 128 * 1024, PASSPHRASE_EXPANSION = 1048576 };

typedef enum { OP_SIGN, OP_VERIFY, OP_PLAIN } operation;

typedef struct {
    hc_alg alg;
    size_t len;
    operation op;
    bool chained; /* each message waits for the result of the one before */
} workload;

/* Keys everyone and builds the messages. Exits if a peer's results are not hmac_core's. */
void prepare(const workload *next, const peer *const *peers, size_t count);

void run_messages(const void *who, size_t times);
/* Hashes BULK_LEN octets. */
void run_bulk(const void *who, size_t times);
/* Of the peers, only Net-SNMP has this. */
void run_passphrase(const void *who, size_t times);

#endif
