#include "work.h"

#include "vectors.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Messages take turns, so that none is read while its last tag is still in the store buffer. */
enum { MESSAGES = 4, STRIDE = MAX_MESSAGE + 1000, USUAL_TAG_AT = 57 };

static const uint8_t passphrase[] = "a passphrase!";

static workload load;
static hc_key key;
static size_t tag_at, tag_len;
static _Alignas(64) uint8_t memory[MESSAGES * STRIDE];
static uint8_t output[HC_MAX_DIGEST];

_Static_assert(sizeof memory >= BULK_LEN, "run_bulk() hashes the messages' memory");

static inline size_t ours(uint8_t *msg)
{
    switch (load.op) {
    case OP_SIGN:
        hc_sign_embedded(&key, msg, load.len, tag_at, tag_len);
        return msg[tag_at];
    case OP_VERIFY:
        return hc_verify_embedded(&key, msg, load.len, tag_at, tag_len, tag_len);
    default:
        hc_hmac(&key, msg, load.len, output, tag_len);
        return output[0];
    }
}

/* The cheapest way open to a peer: it zeroes the field in place, and never copies the message. */
static inline bool their_verify(const peer *who, uint8_t *msg)
{
    uint8_t received[HC_MAX_DIGEST];

    memcpy(received, msg + tag_at, tag_len);
    memset(msg + tag_at, 0, tag_len);
    if (who->check != NULL) {
        const bool match = who->check(msg, load.len, received, tag_len);

        memcpy(msg + tag_at, received, tag_len);
        return match;
    }
    who->mac(msg, load.len, msg + tag_at, tag_len);
    return hc_equal(msg + tag_at, received, tag_len);
}

static inline size_t theirs(const peer *who, uint8_t *msg)
{
    switch (load.op) {
    case OP_SIGN:
        memset(msg + tag_at, 0, tag_len);
        who->mac(msg, load.len, msg + tag_at, tag_len);
        return msg[tag_at];
    case OP_VERIFY:
        return their_verify(who, msg);
    default:
        who->mac(msg, load.len, output, tag_len);
        return output[0];
    }
}

void run_messages(const void *who, size_t times)
{
    /* When chained, the next address depends on this result, by a zero that only we know of. */
    static const volatile size_t unknown_zero = 0;
    const size_t zero = unknown_zero;

    if (load.chained) {
        for (size_t i = 0, wait = 0; i < times; i++) {
            uint8_t *msg = memory + i % MESSAGES * STRIDE + wait;

            wait = (who != NULL ? theirs(who, msg) : ours(msg)) & zero;
        }
        return;
    }
    for (size_t i = 0; i < times; i++) {
        uint8_t *msg = memory + i % MESSAGES * STRIDE;

        (void)(who != NULL ? theirs(who, msg) : ours(msg));
    }
}

void run_bulk(const void *who, size_t times)
{
    for (size_t i = 0; i < times; i++) {
        if (who != NULL) {
            ((const peer *)who)->hash(memory, BULK_LEN, output);
        } else {
            hc_hash(load.alg, memory, BULK_LEN, output);
        }
    }
}

void run_passphrase(const void *who, size_t times)
{
    for (size_t i = 0; i < times; i++) {
        if (who != NULL) {
            netsnmp_passphrase_to_key(passphrase, sizeof passphrase - 1, output);
        } else {
            hc_hash_repeated(load.alg, passphrase, sizeof passphrase - 1, PASSPHRASE_EXPANSION,
                             output);
        }
    }
}

static bool same_digest(void (*run)(const void *, size_t), const peer *who)
{
    uint8_t wanted[HC_MAX_DIGEST];

    run(NULL, 1);
    memcpy(wanted, output, sizeof wanted);
    memset(output, 0, sizeof output);
    run(who, 1);
    return memcmp(output, wanted, hc_digest_len(load.alg)) == 0;
}

static bool agrees(const peer *who)
{
    return their_verify(who, memory) && (who->hash == NULL || same_digest(run_bulk, who)) &&
           (who != &peer_netsnmp || same_digest(run_passphrase, who));
}

void prepare(const workload *next)
{
    const size_t secret_len = hc_digest_len(next->alg);
    uint8_t secret[HC_MAX_DIGEST];

    load = *next;
    tag_len = test_tag_len[load.alg];
    tag_at = USUAL_TAG_AT + tag_len <= load.len ? USUAL_TAG_AT : load.len - tag_len;
    fill_noise(secret, secret_len, 1);
    fill_noise(memory, sizeof memory, 2);
    hc_key_init(&key, load.alg, secret, secret_len);
    for (size_t i = 0; i < MESSAGES; i++) {
        hc_sign_embedded(&key, memory + i * STRIDE, load.len, tag_at, tag_len);
    }
    for (size_t i = 0; i < PEERS; i++) {
        if (!peers[i]->set_key(load.alg, secret, secret_len) || !agrees(peers[i])) {
            fprintf(stderr, "bench_hmac: %s fails or gives another result\n", peers[i]->name);
            exit(EXIT_FAILURE);
        }
    }
}
