/* The work that is timed. Each run_ function's argument is a peer, or NULL for hmac_core. */
#ifndef BENCH_WORK_H
#define BENCH_WORK_H

#include "peer.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Net-SNMP, then OpenSSL's two interfaces, then the other libraries. */
static const peer *const peers[] = {
    &peer_netsnmp,  &peer_openssl_evp,  &peer_openssl_pads, &peer_nettle, &peer_gcrypt,
#ifdef HAVE_IPSEC_MB
    &peer_ipsec_mb, &peer_ipsec_mb_sse,
#endif
};

enum { PEERS = COUNT(peers), OPENSSL_PEERS = 2 };
enum { MAX_MESSAGE = 65000, BULK_LEN = 128 * 1024, PASSPHRASE_EXPANSION = 1048576 };

typedef enum { OP_SIGN, OP_VERIFY, OP_PLAIN } operation;

typedef struct {
    hc_alg alg;
    size_t len;
    operation op;
    bool chained; /* each message waits for the result of the one before */
} workload;

/* Keys everyone and builds the messages. Exits if a peer's results are not hmac_core's. */
void prepare(const workload *next);

void run_messages(const void *who, size_t times);
/* Hashes BULK_LEN octets. */
void run_bulk(const void *who, size_t times);
/* Of the peers, only Net-SNMP has this. */
void run_passphrase(const void *who, size_t times);

#endif
