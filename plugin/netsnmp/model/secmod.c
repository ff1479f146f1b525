#include "secmod.h"

#include "decode.h"
#include "discovery.h"
#include "encode.h"
#include "netsnmp/peers/session_entry.h"
#include "report.h"
#include "sessions.h"
#include "state_ref.h"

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

/* A second model 3 cannot be registered, but the live table can be written. */
bool host_secmod_install(void)
{
    struct snmp_secmod_def *table = find_sec_mod(SNMP_SEC_MODEL_USM);
    if (!table || !table->pdu_clone || !table->pdu_free_state_ref || !table->session_setup ||
        !table->post_probe_engineid)
        return false;
    if (table->pdu_clone != host_clone_state_ref)
        host_stock = *table;

    table->decode = host_decode;
    table->encode_reverse = host_encode_reverse;
    table->encode_forward = host_encode_forward;
    table->handle_report = host_report;
    table->pdu_clone = host_clone_state_ref;
    table->pdu_free_state_ref = host_free_state_ref;
    table->probe_engineid = host_discovery;
    table->session_setup = host_session_setup;
    table->post_probe_engineid = host_session_ready;
    table->session_close = host_session_close;
    host.is_in_charge = true;
    return true;
}

/* The entries that can meet one of our references stay, and `-z nodelete` keeps their code. */
void host_secmod_remove(void)
{
    struct snmp_secmod_def *table = host.is_in_charge ? find_sec_mod(SNMP_SEC_MODEL_USM) : NULL;
    host.is_in_charge = false;
    if (!table)
        return;
    *table = host_stock;
    table->encode_reverse = route_reverse;
    table->encode_forward = route_forward;
    table->pdu_clone = host_clone_state_ref;
    table->pdu_free_state_ref = host_free_state_ref;
}
