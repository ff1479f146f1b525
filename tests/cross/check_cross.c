/* The checks that need only libc, for running under emulation on other CPUs. */
#include "residue.h"
#include "usm/message.h"
#include "vectors.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LEN = 300, MAC_LEN = 12 };

/* A GET with long-form lengths, signed by another HMAC with the SHA key of RFC 3414 A.3.2. */
static const char signed_get[] =
    "308200760201033011020412345678020300ffe3040105020103048130302e040c00000000000000"
    "000000000202020102020400f1f2f3040475736572040c854f72c364ab5ae19ee4cc5c0400302b04"
    "0c0000000000000000000000020400a019020101020100020100300e300c06082b06010201010300"
    "0500";

static bool vectors_hold(void)
{
    return hc_self_test() && published_vectors_passed() == PUBLISHED_VECTORS;
}

static bool embedded_matches_portable(const hc_key *key, size_t len, size_t tag_at)
{
    const char *kernel = hc_kernel();
    const size_t tag_len = test_tag_len[key->alg];
    uint8_t msg[MAX_LEN], tag[HC_MAX_DIGEST];
    hc_hmac_ctx ctx;

    fill_noise(msg, len, (uint32_t)len);
    if (!hc_sign_embedded(key, msg, len, tag_at, tag_len) ||
        !hc_verify_embedded(key, msg, len, tag_at, tag_len, tag_len)) {
        return false;
    }
    memcpy(tag, msg + tag_at, tag_len);
    memset(msg + tag_at, 0, tag_len);
    hc_kernel_select("portable");
    hc_hmac_init(&ctx, key);
    hc_hmac_update(&ctx, msg, len);

    const bool match = hc_hmac_final_verify(&ctx, tag, tag_len, tag_len);

    return hc_kernel_select(kernel) && match;
}

/* Every length, with a tag at its very end and at every seventh offset before. */
static bool embedded_tags_hold(void)
{
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        hc_key key;

        hc_key_init(&key, alg, test_secret, hc_digest_len(alg));
        for (size_t spare = 0; spare + test_tag_len[alg] <= MAX_LEN; spare++) {
            for (size_t at = spare % 7; at <= spare; at += 7) {
                if (!embedded_matches_portable(&key, spare + test_tag_len[alg], at)) {
                    return false;
                }
            }
        }
    }
    return true;
}

static bool stack_is_wiped(void)
{
    for (hc_alg alg = HC_MD5; alg <= HC_SHA512; alg++) {
        if (residue_from_making_keys(alg) || residue_from_refusing(alg)) {
            return false;
        }
    }
    return residue_from_copy(false) && !residue_from_copy(true);
}

/* RFC 3414 A.2.2. */
static void localize(hc_key *key, uk_span engine)
{
    uint8_t secret[20];
    hc_hash_ctx ctx;

    hc_hash_repeated(HC_SHA1, "maplesyrup", 10, 1048576, secret);
    hc_hash_init(&ctx, HC_SHA1);
    hc_hash_update(&ctx, secret, sizeof secret);
    hc_hash_update(&ctx, engine.data, engine.len);
    hc_hash_update(&ctx, secret, sizeof secret);
    hc_hash_final(&ctx, secret);
    hc_key_init(key, HC_SHA1, secret, sizeof secret);
}

static bool authentic(const hc_key *key, const uint8_t *data, size_t len)
{
    uk_message msg;

    return uk_message_parse((uk_span){data, len}, &msg) == UK_PARSED && msg.auth_params.len > 0 &&
           hc_verify_embedded(key, data, len, (size_t)(msg.auth_params.data - data),
                              msg.auth_params.len, MAC_LEN);
}

static bool fields_are_right(const uk_message *msg)
{
    uk_scoped_pdu pdu;

    return msg->id == 0x12345678 && msg->level == UK_AUTH && msg->reportable &&
           msg->time.boots == 0x0102 && msg->time.time == 0xf1f2f3 && msg->user.len == 4 &&
           memcmp(msg->user.data, "user", 4) == 0 && uk_scoped_pdu_parse(msg->data, &pdu) &&
           pdu.type == UK_PDU_GET;
}

static bool only_the_intact_message_verifies(void)
{
    octets wire;
    uk_message msg;
    hc_key key;

    if (!octets_from_hex(&wire, signed_get) ||
        uk_message_parse((uk_span){wire.data, wire.len}, &msg) != UK_PARSED ||
        !fields_are_right(&msg)) {
        return false;
    }
    localize(&key, msg.engine);
    for (size_t bit = 0; bit < 8 * wire.len; bit++) {
        octets changed = wire;

        changed.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
        if (authentic(&key, changed.data, wire.len) || authentic(&key, wire.data, bit / 8)) {
            return false;
        }
    }
    return authentic(&key, wire.data, wire.len);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        bool (*holds)(void);
    } checks[] = {
        {"RFC vectors", vectors_hold},
        {"embedded tags", embedded_tags_hold},
        {"stack wiping", stack_is_wiped},
        {"parse and verify", only_the_intact_message_verifies},
    };
    bool passed = true;

    if (argc != 2) {
        fputs("Usage: check_cross KERNEL\nKERNEL is the one that this CPU should get.\n", stderr);
        return 2;
    }
    if (strcmp(hc_kernel(), argv[1]) != 0) {
        fprintf(stderr, "Expected kernel %s, got %s\n", argv[1], hc_kernel());
        return EXIT_FAILURE;
    }
    for (size_t kernel = 0; hc_kernel_select(hc_kernel_at(kernel)); kernel++) {
        for (size_t i = 0; i < sizeof checks / sizeof checks[0]; i++) {
            const bool holds = checks[i].holds();

            printf("%s: %s: %s\n", hc_kernel(), checks[i].name, holds ? "ok" : "FAILED");
            passed &= holds;
        }
    }
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
