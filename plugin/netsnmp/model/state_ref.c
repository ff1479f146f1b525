#include "state_ref.h"

enum { OURS = 1 };

void *host_state_ref(uk_keys *keys)
{
    return keys ? (char *)keys + OURS : NULL;
}

uk_keys *host_state_keys(void *ref)
{
    return (uintptr_t)ref & OURS ? (void *)((char *)ref - OURS) : NULL;
}

void host_free_state_ref(void *ref)
{
    uk_keys *keys = host_state_keys(ref);
    if (keys)
        uk_keys_release(keys);
    else if (ref)
        host_stock.pdu_free_state_ref(ref);
}

/* Up to 5.9 the host has copied the pointer, without a reference; 5.10 has cleared it. */
int host_clone_state_ref(netsnmp_pdu *pdu, netsnmp_pdu *copy)
{
    uk_keys *keys = host_state_keys(pdu->securityStateRef);
    if (!keys)
        return host_stock.pdu_clone(pdu, copy);
    copy->securityStateRef = host_state_ref(uk_keys_hold(keys));
    return SNMPERR_SUCCESS;
}
