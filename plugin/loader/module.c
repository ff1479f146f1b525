#include "module.h"

#include "imports.h"
#include "library_start.h"
#include "linkage.h"
#include "mib.h"
#include "netsnmp/lifecycle/lifecycle.h"

#include <dlfcn.h>

/* The mark of the library that we serve, or NULL. */
static const void *served;

/* Here, and not at the stub's word, so that the module also works if it is named in its place. */
__attribute__((constructor)) static void attach(void)
{
    static const host_companion mib = {mib_start, mib_stop};
    /* This looks where our own calls do. A library in the global scope comes before ours. */
    const void *mark = dlsym(RTLD_DEFAULT, USMKIT_LIBRARY_MARK);
    if (!host_library_fits(mark))
        return;
    served = mark;
    host_examine_program();
    host_set_companion(&mib);
    host_await_every_start();
}

bool usmkit_serves(const void *mark)
{
    return mark == served;
}

void usmkit_binding_loaded(void)
{
    host_binding_reopened();
}

bool usmkit_generate_ku(const void *hash_oid, unsigned oid_len, const unsigned char *passphrase,
                        size_t len, unsigned char *key, size_t *key_len)
{
    const uk_auth_protocol *auth = host_auth_protocol(hash_oid, oid_len);
    if (!host.self_test_passed || !auth || !passphrase || len < UK_PASSPHRASE_MIN || !key ||
        !key_len || *key_len < auth->key_len ||
        !uk_passphrase_to_key(auth, (uk_span){passphrase, len}, NULL, key))
        return false;
    *key_len = auth->key_len;
    return true;
}

/* A process has room for one copy, so a second one passes its calls to the first. */
static void enter(const char *name, loaded_function *own)
{
    if (!served) {
        snmp_log(LOG_ERR,
                 "usmkit: not loaded: built for another Net-SNMP. Stock USM stays in use.\n");
        return;
    }
    loaded_function *other = host_other_copy(name);
    (other ? other : own)();
}

void init_usmkit(void)
{
    enter("init_usmkit", host_load);
}

void deinit_usmkit(void)
{
    enter("deinit_usmkit", host_unload);
}
