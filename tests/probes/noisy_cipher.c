/* Preloaded into a program, reports each cipher that is fetched from OpenSSL. */
#include <dlfcn.h>
#include <openssl/evp.h>
#include <stdio.h>

EVP_CIPHER *EVP_CIPHER_fetch(OSSL_LIB_CTX *ctx, const char *algorithm, const char *properties)
{
    EVP_CIPHER *(*real)(OSSL_LIB_CTX *, const char *, const char *);
    *(void **)&real = dlsym(RTLD_NEXT, "EVP_CIPHER_fetch");
    fputs("OpenSSL fetched a cipher\n", stderr);
    return real(ctx, algorithm, properties);
}
