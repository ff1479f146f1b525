/*
 * A securityStateRef of ours is a uk_keys reference. PDUs outlive a load or an
 * unload, so the host's opaque ones and ours meet. Ours have the low bit set,
 * which no pointer from malloc() has.
 */
#ifndef HOST_STATE_REF_H
#define HOST_STATE_REF_H

#include "netsnmp/host.h"

void *host_state_ref(uk_keys *keys);
/* NULL unless the reference is ours. */
uk_keys *host_state_keys(void *ref);

/* Entries of the host's table. They take references of either kind. */
void host_free_state_ref(void *ref);
int host_clone_state_ref(netsnmp_pdu *pdu, netsnmp_pdu *copy);

#endif
