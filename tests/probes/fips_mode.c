/* Preloaded into a program, makes OpenSSL claim to be in FIPS mode. */
#include <openssl/evp.h>

int EVP_default_properties_is_fips_enabled(OSSL_LIB_CTX *libctx)
{
    (void)libctx;
    return 1;
}
