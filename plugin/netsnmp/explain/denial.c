#include "denial.h"

#include "log_limit.h"
#include "netsnmp/peers/credentials.h"
#include "refusal.h"
#include "usm/base/text.h"

void host_log_denial(const host_claim *claim, const netsnmp_pdu *reply)
{
    static host_log_limit limit;
    char source[UK_ADDRESS_SIZE];
    char user[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    if (!host.is_daemon || claim->level == UK_AUTH_PRIV)
        return;
    host_describe_sender(reply, source);

    host_claim request = *claim;
    request.listening = true;
    host_lock();
    uk_level best = host_best_level(&request);
    bool tells =
        best > claim->level && host_log_limit_allows(&limit, source, host_engine_time().time);
    host_unlock();
    if (tells)
        snmp_log(LOG_NOTICE,
                 "usmkit: denied src=%s user=\"%s\" level=%s hint=\"no access rule admits this "
                 "request, and the user has keys for %s; the sender may have left out its "
                 "security level\"\n",
                 source, uk_escape(claim->name, user, sizeof user), uk_level_name(claim->level),
                 uk_level_name(best));
}
