/* Our place in the host's table for security model 3. */
#ifndef HOST_SECMOD_H
#define HOST_SECMOD_H

#include "netsnmp/host.h"

/* The host's own entries, as they were before ours. */
extern struct snmp_secmod_def host_stock;

/* False if the host was built without USM. */
bool host_secmod_install(void);
void host_secmod_remove(void);
bool host_secmod_is_installed(void);

/*
 * A securityStateRef of ours is a uk_keys reference. PDUs outlive a load or an
 * unload, so the host's opaque ones and ours meet. Ours have the low bit set,
 * which no pointer from malloc() has.
 */
void *host_state_ref(uk_keys *keys);
/* NULL unless the reference is ours. */
uk_keys *host_state_keys(void *ref);
void host_free_state_ref(void *ref);

/* The entries, each in the file of its name. */
int host_decode(struct snmp_secmod_incoming_params *parms);
int host_encode_reverse(struct snmp_secmod_outgoing_params *parms);
int host_encode_forward(struct snmp_secmod_outgoing_params *parms);
void host_report(struct session_list *slp, netsnmp_transport *transport, netsnmp_session *session,
                 int result, netsnmp_pdu *pdu);
int host_discovery(struct session_list *slp, netsnmp_session *session);

#endif
