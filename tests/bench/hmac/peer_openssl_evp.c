/* OpenSSL's EVP_MAC, keyed once and restarted for each message. */
#include "peer.h"

#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <string.h>

static EVP_MAC_CTX *ctx;

static bool set_key(hc_alg alg, const uint8_t *secret, size_t len)
{
    static char names[][8] = {"MD5", "SHA1", "SHA224", "SHA256", "SHA384", "SHA512"};
    const OSSL_PARAM params[] = {
        OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, names[alg], 0),
        OSSL_PARAM_construct_end(),
    };
    EVP_MAC *hmac = EVP_MAC_fetch(NULL, "HMAC", NULL);

    EVP_MAC_CTX_free(ctx);
    ctx = hmac != NULL ? EVP_MAC_CTX_new(hmac) : NULL;
    EVP_MAC_free(hmac);
    return ctx != NULL && EVP_MAC_init(ctx, secret, len, params) == 1;
}

static void mac(const uint8_t *msg, size_t len, uint8_t *tag, size_t tag_len)
{
    uint8_t full[HC_MAX_DIGEST];
    size_t full_len;

    EVP_MAC_init(ctx, NULL, 0, NULL);
    EVP_MAC_update(ctx, msg, len);
    EVP_MAC_final(ctx, full, &full_len, sizeof full);
    memcpy(tag, full, tag_len);
}

const peer peer_openssl_evp = {"OpenSSL EVP", set_key, mac, NULL, NULL};
