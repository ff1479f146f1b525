/* Every call of plugin/usm's that can fail. meson.build has the same list. */
#include "../../probes/frail.h"
#include "usm/base/span.h"

FRAIL(ptr, malloc, NULL, (size_t a), (a))
FRAIL(ptr, calloc, NULL, (size_t a, size_t b), (a, b))
FRAIL(int, RAND_bytes, 0, (ptr a, int b), (a, b))
FRAIL(int, getentropy, -1, (ptr a, size_t b), (a, b))
/* NOLINTNEXTLINE(performance-no-int-to-ptr): MAP_FAILED */
FRAIL(ptr, mmap64, (ptr)-1, (ptr a, size_t b, int c, int d, int e, long long f), (a, b, c, d, e, f))

FRAIL(ptr, EVP_MD_fetch, NULL, (ptr a, ptr b, ptr c), (a, b, c))
FRAIL(ptr, EVP_MD_CTX_new, NULL, (void), ())
FRAIL(int, EVP_DigestInit_ex2, 0, (ptr a, ptr b, ptr c), (a, b, c))
FRAIL(int, EVP_DigestUpdate, 0, (ptr a, ptr b, size_t c), (a, b, c))
FRAIL(int, EVP_DigestFinal_ex, 0, (ptr a, ptr b, ptr c), (a, b, c))
FRAIL(ptr, EVP_MAC_fetch, NULL, (ptr a, ptr b, ptr c), (a, b, c))
FRAIL(ptr, EVP_MAC_CTX_new, NULL, (ptr a), (a))
FRAIL(int, EVP_MAC_CTX_set_params, 0, (ptr a, ptr b), (a, b))
FRAIL(int, EVP_MAC_init, 0, (ptr a, ptr b, size_t c, ptr d), (a, b, c, d))
FRAIL(int, EVP_MAC_update, 0, (ptr a, ptr b, size_t c), (a, b, c))
FRAIL(int, EVP_MAC_final, 0, (ptr a, ptr b, ptr c, size_t d), (a, b, c, d))
FRAIL(ptr, EVP_CIPHER_fetch, NULL, (ptr a, ptr b, ptr c), (a, b, c))
FRAIL(ptr, OSSL_PROVIDER_query_operation, NULL, (ptr a, int b, ptr c), (a, b, c))
FRAIL(bool, uk_cipher_run, false, (ptr a, ptr b, uk_span c, ptr d), (a, b, c, d))

/* As if the processor had miscalculated, which is what the self-tests are for. */
extern bool frail_verdict;
FRAIL(bool, hc_key_init, false, (ptr a, int b, ptr c, size_t d), (a, b, c, d))
FRAIL(bool, hc_hmac_final, false, (ptr a, ptr b, size_t c), (a, b, c))
FRAIL(bool, hc_verify, frail_verdict, (ptr a, ptr b, size_t c, ptr d, size_t e, size_t f),
      (a, b, c, d, e, f))
FRAIL(bool, hc_verify_embedded, frail_verdict,
      (ptr a, ptr b, size_t c, size_t d, size_t e, size_t f), (a, b, c, d, e, f))
