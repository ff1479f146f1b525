#include "legacy.h"

#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/provider.h>
#include <stdatomic.h>

static atomic_size_t missed;
/* Never freed, as keys may use it until the process ends. */
static OSSL_LIB_CTX *_Atomic library;

static void load(void)
{
    ERR_set_mark(); /* the error queue is the host's too */
    OSSL_LIB_CTX *ours = OSSL_LIB_CTX_new();
    OSSL_PROVIDER *provider = ours ? OSSL_PROVIDER_load(ours, "legacy") : NULL;
    EVP_CIPHER *des = provider ? EVP_CIPHER_fetch(ours, UK_SINGLE_DES, NULL) : NULL;
    if (des) {
        EVP_CIPHER_free(des);
        library = ours;
    } else {
        if (provider)
            OSSL_PROVIDER_unload(provider);
        OSSL_LIB_CTX_free(ours);
    }
    ERR_pop_to_mark();
}

void uk_legacy_missed(size_t len)
{
    if (missed >= UK_LEGACY_WORTH_LOADING)
        return;
    /* Only the thread that crosses the line loads, and no other waits for it. */
    size_t before = atomic_fetch_add(&missed, len);
    if (before < UK_LEGACY_WORTH_LOADING && before + len >= UK_LEGACY_WORTH_LOADING)
        load();
}

OSSL_LIB_CTX *uk_legacy_library(void)
{
    return library;
}
