/*
 * The one function that the stub replaces under LD_PRELOAD. No message is judged differently
 * without it, and `-Dinterpose=false` leaves it out.
 */
#include "stub.h"

#include <dlfcn.h>

typedef int key_generator(const void *hash_oid, unsigned oid_len, const unsigned char *passphrase,
                          size_t len, unsigned char *key, size_t *key_len);
USMKIT_EXPORT key_generator generate_Ku;

/* For speed: clients derive their keys before any hook of ours runs. */
int generate_Ku(const void *hash_oid, unsigned oid_len, const unsigned char *passphrase, size_t len,
                unsigned char *key, size_t *key_len)
{
    __typeof__(usmkit_generate_ku) *ours =
        (__typeof__(ours))stub_module_function("usmkit_generate_ku");
    if (ours && ours(hash_oid, oid_len, passphrase, len, key, key_len))
        return 0;
    stub_check_for_unseen_library();

    /* RTLD_NEXT misses a library that came with RTLD_LOCAL. Any version gives the same key. */
    loaded_file library;
    loaded_pointer stock = {dlsym(RTLD_NEXT, "generate_Ku")};
    if (!stock.object && loaded_file_defining("generate_Ku", "init_usmkit", &library))
        stock = loaded_symbol(&library, "generate_Ku");
    return stock.object
               ? ((key_generator *)stock.function)(hash_oid, oid_len, passphrase, len, key, key_len)
               : -1;
}
