#include "quick_start.h"

#include "linkage.h"
#include "module.h"
#include "netsnmp/host.h"
#include "netsnmp/imports.h"
#include "usm/crypto/cipher.h"
#include "usm/crypto/crypto.h"

static loaded_function *own_random;

static int kernel_random(unsigned char *out, int len)
{
    return uk_random(out, (size_t)len);
}

/*
 * Which of the library's lists holds an engine's clock. This is the library's own choice, wherever
 * OpenSSL allows it MD5. It guards no secret, so neither FIPS mode nor the self-test bears on it.
 */
static int clock_list_of(const u_char *engine, u_int len)
{
    uint8_t digest[HC_MAX_DIGEST];
    if (!engine || len == 0 || !hc_hash(HC_MD5, engine, len, digest))
        return SNMPERR_GENERR;
    return (digest[0] + digest[4] + digest[8] + digest[12]) % ETIMELIST_SIZE;
}

void host_quick_start_begin(void)
{
    if (host.is_daemon || own_random)
        return;
    own_random = host_rebind("RAND_bytes", (loaded_function *)kernel_random);
    /* For good, so that each clock is sought where it was put. */
    bool can_redirect = host_rebind("hash_engineID", (loaded_function *)clock_list_of) != NULL;

    /* Any other program may go on to change its root, and lose sight of OpenSSL's configuration. */
    if (!host_takes_client_options())
        return;
    uk_cipher_expect_few();
    /* A key that the library derives unseen would fail before the test could say why. */
    loaded_file stub;
    host.puts_off_self_test =
        can_redirect && loaded_file_defining("generate_Ku", USMKIT_LIBRARY_MARK, &stub);
}

void host_quick_start_end(void)
{
    if (own_random && host_rebind("RAND_bytes", own_random))
        own_random = NULL;
}
