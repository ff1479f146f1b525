/*
 * A GET that carries its own address, as pollers with one socket for all devices send them:
 *
 *   redirect SNMPGET-OPTION... SESSION-ADDRESS PORT HOW
 *
 * The address is that port of loopback. HOW gives its form: "pair", "ipv4" or "ipv6". With
 * "tunnel" the session's transport also claims to be one, and with "either" the session is for
 * both asking and answering. The exit status is 0 if the request is answered.
 */
#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

static void address(netsnmp_pdu *request, uint16_t port, const char *how)
{
    netsnmp_indexed_addr_pair to = {0};
    size_t len = strcmp(how, "ipv4") == 0 ? sizeof to.remote_addr.sin : sizeof to;
    if (strcmp(how, "ipv6") == 0) {
        to.remote_addr.sin6 = (struct sockaddr_in6){
            .sin6_family = AF_INET6, .sin6_port = htons(port), .sin6_addr = in6addr_loopback};
        len = sizeof to.remote_addr.sin6;
    } else {
        to.remote_addr.sin = (struct sockaddr_in){
            .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    }
    /* The host reads a whole pair, whatever length it is told. */
    request->transport_data = netsnmp_memdup(&to, sizeof to);
    request->transport_data_length = (int)len;
}

int main(int argc, char **argv)
{
    static const oid location[] = {1, 3, 6, 1, 2, 1, 1, 6, 0};
    netsnmp_session settings;
    int next = snmp_parse_args(argc, argv, &settings, "", NULL);
    if (next <= 0 || next + 2 != argc)
        return 2;
    const char *how = argv[next + 1];
    if (strcmp(how, "either") == 0)
        settings.isAuthoritative = SNMP_SESS_UNKNOWNAUTH;
    void *session = snmp_sess_open(&settings);
    if (!session)
        return 2;
    if (strcmp(how, "tunnel") == 0)
        snmp_sess_transport(session)->flags |= NETSNMP_TRANSPORT_FLAG_TUNNELED;

    netsnmp_pdu *request = snmp_pdu_create(SNMP_MSG_GET);
    address(request, (uint16_t)strtol(argv[next], NULL, 10), how);
    snmp_add_null_var(request, location, OID_LENGTH(location));

    netsnmp_pdu *response = NULL;
    int status = snmp_sess_synch_response(session, request, &response);
    snmp_free_pdu(response);
    snmp_sess_close(session);
    return status != STAT_SUCCESS;
}
