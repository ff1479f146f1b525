/*
 * A GET that carries its own address, as pollers with one socket for all devices send them:
 *
 *   redirect SNMPGET-OPTION... SESSION-ADDRESS PORT
 *
 * The request goes to that port of 127.0.0.1. The exit status is 0 if it is answered.
 */
#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

int main(int argc, char **argv)
{
    static const oid location[] = {1, 3, 6, 1, 2, 1, 1, 6, 0};
    netsnmp_session settings;
    int next = snmp_parse_args(argc, argv, &settings, "", NULL);
    void *session = next > 0 && next < argc ? snmp_sess_open(&settings) : NULL;
    if (!session)
        return 2;

    netsnmp_indexed_addr_pair to = {0};
    to.remote_addr.sin.sin_family = AF_INET;
    to.remote_addr.sin.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    to.remote_addr.sin.sin_port = htons((uint16_t)strtol(argv[next], NULL, 10));
    netsnmp_pdu *request = snmp_pdu_create(SNMP_MSG_GET);
    request->transport_data = netsnmp_memdup(&to, sizeof to);
    request->transport_data_length = sizeof to;
    snmp_add_null_var(request, location, OID_LENGTH(location));

    netsnmp_pdu *response = NULL;
    int status = snmp_sess_synch_response(session, request, &response);
    snmp_free_pdu(response);
    snmp_sess_close(session);
    return status != STAT_SUCCESS;
}
