/*
 * EVP chooses the implementation, so OpenSSL's configuration and FIPS mode apply. We
 * then call that provider's functions (provider-cipher(7)) as EVP would, but without
 * the parameter look-ups by name that EVP makes for each new IV. Those cost more than
 * encrypting a short message does.
 */
#include "cipher.h"

#include "des.h"
#include "protocols.h"

#include <openssl/core_dispatch.h>
#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/provider.h>
#include <stdlib.h>

struct uk_cipher {
    uk_des *des; /* if set, nothing else is */
    void *state;
    size_t iv_len;
    OSSL_FUNC_cipher_encrypt_init_fn *start; /* decrypt_init has the same type */
    OSSL_FUNC_cipher_update_fn *update;
    OSSL_FUNC_cipher_newctx_fn *new_state;
    OSSL_FUNC_cipher_freectx_fn *free_state;
    OSSL_FUNC_cipher_get_params_fn *describe;
    EVP_CIPHER *fetched; /* keeps the provider loaded */
};

/* A provider lists an algorithm's names with colons between, and EVP knows it by the first. */
static bool is_called(const OSSL_ALGORITHM *algorithm, const char *name)
{
    size_t len = strlen(name);
    return strncmp(algorithm->algorithm_names, name, len) == 0 &&
           strcspn(algorithm->algorithm_names, ":") == len;
}

static void take_functions(uk_cipher *cipher, const OSSL_DISPATCH *entry, bool encrypt)
{
    int start = encrypt ? OSSL_FUNC_CIPHER_ENCRYPT_INIT : OSSL_FUNC_CIPHER_DECRYPT_INIT;
    for (; entry->function_id; entry++) {
        if (entry->function_id == start)
            cipher->start = OSSL_FUNC_cipher_encrypt_init(entry);
        else if (entry->function_id == OSSL_FUNC_CIPHER_UPDATE)
            cipher->update = OSSL_FUNC_cipher_update(entry);
        else if (entry->function_id == OSSL_FUNC_CIPHER_NEWCTX)
            cipher->new_state = OSSL_FUNC_cipher_newctx(entry);
        else if (entry->function_id == OSSL_FUNC_CIPHER_FREECTX)
            cipher->free_state = OSSL_FUNC_cipher_freectx(entry);
        else if (entry->function_id == OSSL_FUNC_CIPHER_GET_PARAMS)
            cipher->describe = OSSL_FUNC_cipher_get_params(entry);
    }
}

static bool set_up(uk_cipher *cipher, const uint8_t *key, bool encrypt)
{
    const OSSL_PROVIDER *provider = EVP_CIPHER_get0_provider(cipher->fetched);
    const char *name = EVP_CIPHER_get0_name(cipher->fetched);
    int uncacheable;
    const OSSL_ALGORITHM *all =
        OSSL_PROVIDER_query_operation(provider, OSSL_OP_CIPHER, &uncacheable);
    if (!all)
        return false;
    for (const OSSL_ALGORITHM *one = all; one->algorithm_names && !cipher->new_state; one++)
        if (is_called(one, name))
            take_functions(cipher, one->implementation, encrypt);
    OSSL_PROVIDER_unquery_operation(provider, OSSL_OP_CIPHER, all);

    size_t key_len = 0;
    OSSL_PARAM sizes[] = {OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_KEYLEN, &key_len),
                          OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_IVLEN, &cipher->iv_len),
                          OSSL_PARAM_END};
    if (!cipher->start || !cipher->update || !cipher->new_state || !cipher->free_state ||
        !cipher->describe || !cipher->describe(sizes))
        return false;

    unsigned padding = 0;
    const OSSL_PARAM params[] = {OSSL_PARAM_uint(OSSL_CIPHER_PARAM_PADDING, &padding),
                                 OSSL_PARAM_END};
    cipher->state = cipher->new_state(OSSL_PROVIDER_get0_provider_ctx(provider));
    return cipher->state && cipher->start(cipher->state, key, key_len, NULL, 0, params);
}

uk_cipher *uk_cipher_new(const char *name, const uint8_t *key, bool encrypt)
{
    uk_cipher *cipher = calloc(1, sizeof *cipher);
    if (!cipher)
        return NULL;
    ERR_set_mark(); /* the error queue is the host's too */
    if (strcmp(name, UK_SINGLE_DES) == 0)
        cipher->des = uk_des_new(key, encrypt);
    else
        cipher->fetched = EVP_CIPHER_fetch(NULL, name, NULL);
    if (cipher->fetched ? !set_up(cipher, key, encrypt) : !cipher->des) {
        uk_cipher_free(cipher);
        cipher = NULL;
    }
    ERR_pop_to_mark();
    return cipher;
}

bool uk_cipher_run(uk_cipher *cipher, const uint8_t *iv, uk_span in, uint8_t *out)
{
    if (cipher->des) {
        uk_des_run(cipher->des, iv, in, out);
        return true;
    }
    size_t written;
    return cipher->start(cipher->state, NULL, 0, iv, cipher->iv_len, NULL) &&
           cipher->update(cipher->state, out, &written, in.len, in.data, in.len) &&
           written == in.len;
}

void uk_cipher_free(uk_cipher *cipher)
{
    if (!cipher)
        return;
    if (cipher->state)
        cipher->free_state(cipher->state);
    EVP_CIPHER_free(cipher->fetched);
    uk_des_free(cipher->des);
    free(cipher);
}
