#include "denial.h"

#include "hint_output.h"
#include "log_limit.h"

#define SAY(...) snprintf(hint, HOST_HINT_SIZE, __VA_ARGS__)

static void explain(const host_denial *denial, char hint[HOST_HINT_SIZE])
{
    char context[HOST_CONTEXT_TEXT_SIZE];
    host_name_context(denial->context, context);
    if (denial->kind == HOST_DENIED_NO_RULE)
        SAY("no access rule names this user, so the notification is dropped; add 'authUser "
            "log NAME'");
    else if (denial->kind == HOST_DENIED_LEVEL)
        SAY("this user's access rule asks for %s, so the notification is dropped; raise the "
            "sender's security level, or lower that of the authUser line",
            uk_level_name(denial->better_level));
    else if (denial->kind == HOST_DENIED_CONTEXT)
        SAY("no access rule admits this user in %s, so the notification is dropped", context);
    else if (denial->better_level > denial->level)
        SAY("no access rule admits this request, and the user has keys for %s; the sender may "
            "have left out its security level%s%s",
            uk_level_name(denial->better_level),
            denial->context.len ? ", or no rule may cover " : "",
            denial->context.len ? context : "");
    else
        SAY("no access rule admits this request, which is for %s", context);
}

void host_log_denial(const host_denial *denial)
{
    static host_log_limit limit;
    char source[UK_ADDRESS_SIZE];
    uk_sender_text(&denial->source, source, sizeof source);
    host_lock();
    bool allowed = host_log_limit_allows(&limit, source, host_engine_time().time);
    host_unlock();
    if (!allowed)
        return;

    char user[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    char hint[HOST_HINT_SIZE];
    explain(denial, hint);
    snmp_log(LOG_WARNING, "usmkit: denied src=%s user=\"%s\" level=%s hint=\"%s\"\n", source,
             uk_escape(denial->user, user, sizeof user), uk_level_name(denial->level), hint);
}
