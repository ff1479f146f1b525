/*
 * EVP chooses the implementation, so OpenSSL's configuration and FIPS mode apply. We
 * then call that provider's functions (provider-cipher(7)) as EVP would, but without
 * the parameter look-ups by name that EVP makes for each new IV. Those cost more than
 * encrypting a short message does.
 */
#include "cipher.h"

#include <openssl/core_dispatch.h>
#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/provider.h>
#include <stdlib.h>

struct uk_cipher {
    void *state;
    size_t iv_len;
    OSSL_FUNC_cipher_encrypt_init_fn *start; /* decrypt_init has the same type */
    OSSL_FUNC_cipher_update_fn *update;
    OSSL_FUNC_cipher_newctx_fn *new_state;
    OSSL_FUNC_cipher_freectx_fn *free_state;
    OSSL_FUNC_cipher_get_params_fn *describe;
    /* Whichever is set keeps the provider loaded. */
    EVP_CIPHER *fetched;
    EVP_MD *witness;
};

static bool expects_few;

void uk_cipher_expect_few(void)
{
    expects_few = true;
}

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

static bool set_up(uk_cipher *cipher, const OSSL_PROVIDER *provider, const char *name,
                   const uint8_t *key, bool encrypt)
{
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

static int is_default(OSSL_PROVIDER *provider, void *unused)
{
    (void)unused;
    return strcmp(OSSL_PROVIDER_get0_name(provider), "default") == 0;
}

/*
 * The first fetch of a cipher sets up every cipher that there is. If the default provider stands
 * alone, EVP can only admit it or refuse it, and does the same for a digest: its ciphers and its
 * digests have the same properties.
 */
static const OSSL_PROVIDER *sole_provider(uk_cipher *cipher)
{
    if (OSSL_PROVIDER_do_all(NULL, is_default, NULL))
        cipher->witness = EVP_MD_fetch(NULL, "SHA256", NULL);
    return cipher->witness ? EVP_MD_get0_provider(cipher->witness) : NULL;
}

uk_cipher *uk_cipher_new(OSSL_LIB_CTX *library, const char *name, const uint8_t *key, bool encrypt)
{
    uk_cipher *cipher = calloc(1, sizeof *cipher);
    if (!cipher)
        return NULL;
    ERR_set_mark(); /* the error queue is the host's too */
    const OSSL_PROVIDER *provider = expects_few && !library ? sole_provider(cipher) : NULL;
    if (!provider && (cipher->fetched = EVP_CIPHER_fetch(library, name, NULL))) {
        provider = EVP_CIPHER_get0_provider(cipher->fetched);
        name = EVP_CIPHER_get0_name(cipher->fetched);
    }
    if (!provider || !set_up(cipher, provider, name, key, encrypt)) {
        uk_cipher_free(cipher);
        cipher = NULL;
    }
    ERR_pop_to_mark();
    return cipher;
}

bool uk_cipher_run(uk_cipher *cipher, const uint8_t *iv, uk_span in, uint8_t *out)
{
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
    EVP_MD_free(cipher->witness);
    free(cipher);
}
