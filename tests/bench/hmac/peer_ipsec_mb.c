/*
 * Intel's ipsec-mb, one message at a time. Its widest code is not always its fastest when the
 * other lanes are empty, so the SSE code, which uses SHA-NI, runs as a peer of its own.
 */
#include "peer.h"

#include <intel-ipsec-mb.h>
#include <string.h>

static IMB_MGR *widest, *sse;
static IMB_HASH_ALG algorithm;
static size_t digest_len;
static _Alignas(64) uint8_t inner[HC_MAX_DIGEST], outer[HC_MAX_DIGEST];

static bool start(void)
{
    widest = alloc_mb_mgr(0);
    sse = alloc_mb_mgr(0);
    if (widest == NULL || sse == NULL) {
        return false;
    }
    init_mb_mgr_auto(widest, NULL);
    init_mb_mgr_sse(sse);
    return true;
}

static bool set_key(hc_alg alg, const uint8_t *secret, size_t len)
{
    static const IMB_HASH_ALG algorithms[] = {IMB_AUTH_MD5,          IMB_AUTH_HMAC_SHA_1,
                                              IMB_AUTH_HMAC_SHA_224, IMB_AUTH_HMAC_SHA_256,
                                              IMB_AUTH_HMAC_SHA_384, IMB_AUTH_HMAC_SHA_512};
    uint8_t block[HC_MAX_BLOCK];

    if (sse == NULL && !start()) {
        return false;
    }
    const hash_one_block_t one_block[] = {sse->md5_one_block,    sse->sha1_one_block,
                                          sse->sha224_one_block, sse->sha256_one_block,
                                          sse->sha384_one_block, sse->sha512_one_block};

    algorithm = algorithms[alg];
    digest_len = hc_digest_len(alg);
    pad_key(block, secret, len, 0x36);
    one_block[alg](block, inner);
    pad_key(block, secret, len, 0x5c);
    one_block[alg](block, outer);
    return true;
}

static void run_job(IMB_MGR *manager, const uint8_t *msg, size_t len, uint8_t *tag, size_t tag_len)
{
    static uint8_t full[HC_MAX_DIGEST];
    IMB_JOB *job = IMB_GET_NEXT_JOB(manager);

    job->cipher_mode = IMB_CIPHER_NULL;
    job->cipher_direction = IMB_DIR_ENCRYPT;
    job->chain_order = IMB_ORDER_HASH_CIPHER;
    job->hash_alg = algorithm;
    job->src = msg;
    job->hash_start_src_offset_in_bytes = 0;
    job->msg_len_to_hash_in_bytes = len;
    job->auth_tag_output = full;
    job->auth_tag_output_len_in_bytes = tag_len == 12 ? 12 : digest_len; /* IPsec's, or whole */
    job->u.HMAC._hashed_auth_key_xor_ipad = inner;
    job->u.HMAC._hashed_auth_key_xor_opad = outer;
    if (IMB_SUBMIT_JOB_NOCHECK(manager) == NULL) {
        IMB_FLUSH_JOB(manager);
    }
    memcpy(tag, full, tag_len);
}

static void mac_widest(const uint8_t *msg, size_t len, uint8_t *tag, size_t tag_len)
{
    run_job(widest, msg, len, tag, tag_len);
}

static void mac_sse(const uint8_t *msg, size_t len, uint8_t *tag, size_t tag_len)
{
    run_job(sse, msg, len, tag, tag_len);
}

const peer peer_ipsec_mb = {"ipsec-mb", set_key, mac_widest, NULL, NULL};
const peer peer_ipsec_mb_sse = {"ipsec-mb SSE", set_key, mac_sse, NULL, NULL};
