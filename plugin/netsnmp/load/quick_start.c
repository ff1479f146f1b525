#include "quick_start.h"

#include "linkage.h"
#include "netsnmp/host.h"
#include "usm/crypto/crypto.h"

/* The one call that is redirected at present. */
static struct {
    const char *name;
    loaded_function *own;
} loan;

void host_end_loan(void)
{
    if (loan.own && host_rebind(loan.name, loan.own))
        loan.own = NULL;
}

static void lend(const char *name, loaded_function *function)
{
    if (host.is_daemon || loan.own)
        return;
    loan.name = name;
    loan.own = host_rebind(name, function);
}

static int kernel_random(unsigned char *out, int len)
{
    return uk_random(out, (size_t)len);
}

void host_lend_random(void)
{
    lend("RAND_bytes", (loaded_function *)kernel_random);
}

/* Whatever else is asked, and every mistake, is for the library's own sc_hash(). */
static int native_md5(const oid *type, size_t type_len, const u_char *data, size_t len,
                      u_char *digest, size_t *digest_len)
{
    const uk_auth_protocol *auth = host_auth_protocol(type, type_len);
    if (!auth || auth->hash != HC_MD5 || !data || len == 0 || !digest || !digest_len ||
        *digest_len < auth->key_len || !hc_hash(HC_MD5, data, len, digest))
        return sc_hash(type, type_len, data, len, digest, digest_len);
    *digest_len = auth->key_len;
    return SNMPERR_SUCCESS;
}

/* In FIPS mode OpenSSL may refuse MD5, and the library then files its clocks by SHA-1. */
void host_lend_hash(void)
{
    if (host.self_test_passed && uk_active_backend() == UK_NATIVE &&
        uk_default_backend() == UK_NATIVE)
        lend("sc_hash", (loaded_function *)native_md5);
}
