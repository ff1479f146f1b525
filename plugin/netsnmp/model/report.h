/* What follows a message that could not be decoded: the Report of RFC 3412 section 7.2 step 6. */
#ifndef HOST_REPORT_H
#define HOST_REPORT_H

#include "netsnmp/host.h"

void host_report(struct session_list *slp, netsnmp_transport *transport, netsnmp_session *session,
                 int result, netsnmp_pdu *pdu);

#endif
