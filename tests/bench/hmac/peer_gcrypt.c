/* libgcrypt's digest handle in HMAC mode: one layer less than gcry_mac, and it keeps the pads. */
#include "peer.h"

#include <gcrypt.h>

static gcry_md_hd_t handle;
static int algorithm;

static bool set_key(hc_alg alg, const uint8_t *secret, size_t len)
{
    static const int algorithms[] = {GCRY_MD_MD5,    GCRY_MD_SHA1,   GCRY_MD_SHA224,
                                     GCRY_MD_SHA256, GCRY_MD_SHA384, GCRY_MD_SHA512};

    algorithm = algorithms[alg];
    gcry_md_close(handle);
    return gcry_check_version(NULL) != NULL &&
           gcry_md_open(&handle, algorithm, GCRY_MD_FLAG_HMAC) == 0 &&
           gcry_md_setkey(handle, secret, len) == 0;
}

static void mac(const uint8_t *msg, size_t len, uint8_t *tag, size_t tag_len)
{
    gcry_md_reset(handle);
    gcry_md_write(handle, msg, len);
    memcpy(tag, gcry_md_read(handle, 0), tag_len);
}

static void hash(const uint8_t *data, size_t len, uint8_t *digest)
{
    gcry_md_hash_buffer(algorithm, digest, data, len);
}

const peer peer_gcrypt = {"libgcrypt", set_key, mac, NULL, hash};
