#include "secmod.h"

#include "netsnmp/peers/session.h"

enum { OURS = 1 };

struct snmp_secmod_def host_stock;
static bool installed;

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
static int clone_state_ref(netsnmp_pdu *pdu, netsnmp_pdu *copy)
{
    uk_keys *keys = host_state_keys(pdu->securityStateRef);
    if (!keys)
        return host_stock.pdu_clone(pdu, copy);
    copy->securityStateRef = host_state_ref(uk_keys_hold(keys));
    return SNMPERR_SUCCESS;
}

/* Once we are unloaded, only the replies to requests that we decoded are still ours. */
static int route_reverse(struct snmp_secmod_outgoing_params *parms)
{
    return host_state_keys(parms->secStateRef) ? host_encode_reverse(parms)
                                               : host_stock.encode_reverse(parms);
}

static int route_forward(struct snmp_secmod_outgoing_params *parms)
{
    return host_state_keys(parms->secStateRef) ? host_encode_forward(parms)
                                               : host_stock.encode_forward(parms);
}

bool host_secmod_is_installed(void)
{
    return installed;
}

/* A second model 3 cannot be registered, but the live table can be written. */
bool host_secmod_install(void)
{
    struct snmp_secmod_def *table = find_sec_mod(SNMP_SEC_MODEL_USM);
    if (!table || !table->pdu_clone || !table->pdu_free_state_ref || !table->session_setup ||
        !table->post_probe_engineid)
        return false;
    if (table->pdu_clone != clone_state_ref)
        host_stock = *table;

    table->decode = host_decode;
    table->encode_reverse = host_encode_reverse;
    table->encode_forward = host_encode_forward;
    table->handle_report = host_report;
    table->pdu_clone = clone_state_ref;
    table->pdu_free_state_ref = host_free_state_ref;
    table->probe_engineid = host_discovery;
    table->session_setup = host_session_setup;
    table->post_probe_engineid = host_session_ready;
    table->session_close = host_session_close;
    installed = true;
    return true;
}

/* The entries that can meet one of our references stay, and `-z nodelete` keeps their code. */
void host_secmod_remove(void)
{
    struct snmp_secmod_def *table = installed ? find_sec_mod(SNMP_SEC_MODEL_USM) : NULL;
    installed = false;
    if (!table)
        return;
    *table = host_stock;
    table->encode_reverse = route_reverse;
    table->encode_forward = route_forward;
    table->pdu_clone = clone_state_ref;
    table->pdu_free_state_ref = host_free_state_ref;
}
