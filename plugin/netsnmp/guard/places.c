#include "places.h"

#include "netsnmp/peers/session.h"

/* The UDP, TCP and Unix transports start their data with a sockaddr; a tunnel does not. */
static uk_address address_in(const void *data, int len)
{
    return uk_address_of(data, (size_t)len);
}

uk_address host_source_of(const netsnmp_pdu *pdu)
{
    if (pdu->flags & UCD_MSG_FLAG_TUNNELED)
        return address_in(NULL, 0);
    return address_in(pdu->transport_data, pdu->transport_data_length);
}

/* Each UDP transport knows an address of its own family by its length, and TCP takes none. */
static bool takes_own_address(const netsnmp_transport *transport, const netsnmp_pdu *pdu)
{
    static const oid udp_ipv6[] = {1, 3, 6, 1, 2, 1, 100, 1, 2}; /* RFC 3419 */
    size_t len = (size_t)pdu->transport_data_length;
    if (!pdu->transport_data || transport->flags & NETSNMP_TRANSPORT_FLAG_STREAM)
        return false;
    if (snmp_oid_compare(transport->domain, (size_t)transport->domain_length, udp_ipv6,
                         OID_LENGTH(udp_ipv6)) == 0)
        return len == sizeof(struct sockaddr_in6);
    return len == sizeof(struct sockaddr_in) || len == sizeof(netsnmp_indexed_addr_pair);
}

bool host_destination_of(netsnmp_session *session, const netsnmp_pdu *pdu, uk_address *to)
{
    /* A session that is older than the module is at least in the host's own list. */
    const host_session *state = host_session_find(session);
    struct session_list *handle =
        state && state->handle ? state->handle : snmp_sess_pointer(session);
    const netsnmp_transport *transport = snmp_sess_transport(handle);
    if (!transport)
        return false;
    *to = transport->flags & NETSNMP_TRANSPORT_FLAG_TUNNELED ? address_in(NULL, 0)
          : takes_own_address(transport, pdu)
              ? address_in(pdu->transport_data, pdu->transport_data_length)
              : address_in(transport->data, transport->data_length);
    return true;
}
