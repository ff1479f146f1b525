/* Preloaded into a program, reports each MAC that OpenSSL computes. */
#include <dlfcn.h>
#include <openssl/evp.h>
#include <stdio.h>

int EVP_MAC_final(EVP_MAC_CTX *ctx, unsigned char *out, size_t *outl, size_t outsize)
{
    int (*real)(EVP_MAC_CTX *, unsigned char *, size_t *, size_t);
    *(void **)&real = dlsym(RTLD_NEXT, "EVP_MAC_final");
    fputs("OpenSSL computed a MAC\n", stderr);
    return real(ctx, out, outl, outsize);
}
