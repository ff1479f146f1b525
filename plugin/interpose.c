/*
 * Two of the host's functions, replaced under LD_PRELOAD. No message is judged
 * differently without them, and `-Dinterpose=false` leaves them out.
 */
#include "module.h"
#include "netsnmp/load/linkage.h"
#include "netsnmp/model/secmod.h"

typedef int key_generator(const oid *, u_int, const u_char *, size_t, u_char *, size_t *);

/* For speed: clients derive their keys before any hook of ours runs. */
USMKIT_EXPORT int generate_Ku(const oid *hashtype, u_int hashtype_len, const u_char *P,
                              size_t pplen, u_char *Ku, size_t *kulen)
{
    const uk_auth_protocol *auth = host_auth_protocol(hashtype, hashtype_len);
    if (host.self_test_passed && auth && P && pplen >= UK_PASSPHRASE_MIN && Ku && kulen &&
        *kulen >= auth->key_len && uk_passphrase_to_key(auth, (uk_span){P, pplen}, NULL, Ku)) {
        *kulen = auth->key_len;
        return SNMPERR_SUCCESS;
    }
    key_generator *stock = (key_generator *)host_next_symbol("generate_Ku"); /* it has the errors */
    return stock ? stock(hashtype, hashtype_len, P, pplen, Ku, kulen) : SNMPERR_GENERR;
}

/* snmp_shutdown() drops every callback, so a program that starts again would do so without us. */
USMKIT_EXPORT void init_snmp(const char *type)
{
    void (*stock)(const char *) = (void (*)(const char *))host_next_symbol("init_snmp");
    host_warn_of_displaced_library();
    usmkit_arm();
    if (stock)
        stock(type);
}
