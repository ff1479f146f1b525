#include "residue.h"

#include "vectors.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MSG_LEN = 700, TAG_AT = 57, WINDOW = 8 };

/* Above the least that any architecture gives a thread. */
static _Alignas(4096) uint8_t stack[160 * 1024];

/* The calls' arguments and results, kept off that stack. */
static struct {
    hc_key key;
    hc_hmac_ctx ctx;
    uint8_t msg[MSG_LEN];
    size_t len;
    uint8_t digest[HC_MAX_DIGEST];
} job;

static void run_on_blank_stack(void *(*call)(void *))
{
    pthread_attr_t attr;
    pthread_t thread;

    memset(stack, 0, sizeof stack);
    if (pthread_attr_init(&attr) != 0 || pthread_attr_setstack(&attr, stack, sizeof stack) != 0 ||
        pthread_create(&thread, &attr, call, NULL) != 0 || pthread_join(thread, NULL) != 0) {
        fputs("cannot run a thread on a given stack\n", stderr);
        exit(EXIT_FAILURE);
    }
    pthread_attr_destroy(&attr);
}

/* Calls reach only the top of the stack, and searching the rest would be slow. */
static size_t untouched_len(void)
{
    static const uint8_t zeros[1024];
    size_t len = 0;

    while (len < sizeof stack && memcmp(stack + len, zeros, sizeof zeros) == 0) {
        len += sizeof zeros;
    }
    return len > 0 ? len - WINDOW : 0;
}

/* Looks for each 8 octets of secret ^ pad: as they are, and as 32- and 64-bit words hold them. */
static bool left_behind(const void *secret, size_t len, uint8_t pad)
{
    static const size_t orders[] = {0, 3, 4, 7};
    const uint8_t *data = secret;
    const size_t from = untouched_len();

    for (size_t at = 0; at + WINDOW <= len; at += 4) {
        for (size_t order = 0; order < sizeof orders / sizeof orders[0]; order++) {
            uint8_t window[WINDOW];

            for (size_t i = 0; i < WINDOW; i++) {
                window[i] = data[at + (i ^ orders[order])] ^ pad;
            }
            if (memmem(stack + from, sizeof stack - from, window, WINDOW) != NULL) {
                return true;
            }
        }
    }
    return false;
}

static void *copy_secret(void *wipe)
{
    /* Deep enough that what the thread does next does not overwrite the secret. */
    uint8_t copy[16384];

    memcpy(copy, test_secret, HC_MAX_DIGEST);
    hc_hash(HC_MD5, copy, HC_MAX_DIGEST, job.digest);
    if (wipe != NULL) {
        hc_wipe(copy, sizeof copy);
    }
    return NULL;
}

static void *copy_secret_and_wipe(void *unused)
{
    (void)unused;
    return copy_secret(&job);
}

static void *make_key(void *unused)
{
    hc_key_init(&job.key, job.key.alg, test_secret, hc_digest_len(job.key.alg));
    return unused;
}

static void *expand_passphrase(void *unused)
{
    hc_hash_repeated(job.key.alg, test_secret, 16, 8192, job.digest);
    return unused;
}

static void *verify_forgery(void *unused)
{
    const size_t tag_len = hc_min_tag_len(job.key.alg);

    hc_verify_embedded(&job.key, job.msg, job.len, TAG_AT, tag_len, tag_len);
    return unused;
}

static void *verify_streamed_forgery(void *unused)
{
    const size_t tag_len = hc_min_tag_len(job.key.alg);

    hc_hmac_init(&job.ctx, &job.key);
    hc_hmac_update(&job.ctx, job.msg, job.len);
    hc_hmac_final_verify(&job.ctx, job.msg, tag_len, tag_len);
    return unused;
}

static bool key_left_behind(void)
{
    const size_t len = hc_digest_len(job.key.alg);

    return left_behind(test_secret, len, 0) || left_behind(test_secret, len, 0x36) ||
           left_behind(test_secret, len, 0x5c) || left_behind(&job.key.inner, len, 0) ||
           left_behind(&job.key.outer, len, 0);
}

bool residue_from_copy(bool wiped)
{
    run_on_blank_stack(wiped ? copy_secret_and_wipe : copy_secret);
    return left_behind(test_secret, HC_MAX_DIGEST, 0);
}

bool residue_from_making_keys(hc_alg alg)
{
    job.key.alg = alg;
    run_on_blank_stack(make_key);
    if (key_left_behind()) {
        return true;
    }
    run_on_blank_stack(expand_passphrase);
    return key_left_behind() || left_behind(job.digest, hc_digest_len(alg), 0);
}

bool residue_from_refusing(hc_alg alg)
{
    static const size_t lengths[] = {100, 119, 128, 250, MSG_LEN};
    const size_t digest_len = hc_digest_len(alg);

    hc_key_init(&job.key, alg, test_secret, digest_len);
    for (size_t i = 0; i < 2 * sizeof lengths / sizeof lengths[0]; i++) {
        job.len = lengths[i / 2];
        hc_hmac(&job.key, job.msg, job.len, job.digest, digest_len);
        run_on_blank_stack(i % 2 == 0 ? verify_forgery : verify_streamed_forgery);
        if (key_left_behind() || left_behind(job.digest, digest_len, 0)) {
            return true;
        }
    }
    return false;
}
