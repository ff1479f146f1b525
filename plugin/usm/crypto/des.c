#define OPENSSL_SUPPRESS_DEPRECATED

#include "des.h"

#include "crypto.h"

#include <openssl/des.h>
#include <stdlib.h>

struct uk_des {
    DES_key_schedule schedule;
    int direction;
};

uk_des *uk_des_new(const uint8_t *key, bool encrypt)
{
    /* These calls pass no provider, so nothing else would hold them to OpenSSL's policy. */
    uk_des *des = uk_openssl_is_restricted() ? NULL : malloc(sizeof *des);
    if (!des)
        return NULL;
    DES_set_key_unchecked((const_DES_cblock *)key, &des->schedule);
    des->direction = encrypt ? DES_ENCRYPT : DES_DECRYPT;
    return des;
}

void uk_des_run(uk_des *des, const uint8_t *iv, uk_span in, uint8_t *out)
{
    DES_cblock chain;
    memcpy(chain, iv, sizeof chain);
    DES_ncbc_encrypt(in.data, out, (long)in.len, &des->schedule, &chain, des->direction);
    hc_wipe(chain, sizeof chain);
}

void uk_des_free(uk_des *des)
{
    if (des)
        hc_wipe(des, sizeof *des);
    free(des);
}
