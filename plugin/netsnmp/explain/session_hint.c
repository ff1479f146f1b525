#include "session_hint.h"

static bool is_overdue(const host_advice *advice)
{
    struct timeval now;
    netsnmp_get_monotonic_clock(&now);
    return !timercmp(&now, &advice->deadline, <);
}

/* What there is to say about the last request, if it has not been said just before. */
static const char *conclude(host_advice *advice)
{
    const char *hint = advice->pending;
    if (!advice->waiting)
        return NULL;
    if (!*hint && !is_overdue(advice))
        return NULL;
    if (!*hint && !advice->heard)
        hint = "no answer at all; check the address, the port, any firewall, and that SNMPv3 is on";
    else if (!*hint && advice->level == UK_AUTH_PRIV)
        hint = "the other end answered before but not now; many agents stay silent when the "
               "privacy passphrase or the cipher differs, so check -X and -x";
    else if (!*hint)
        hint = "the other end answered before but not now; check the context and its access rules";

    uint64_t hash = uk_table_hash(uk_span_of_text(hint));
    if (hash == advice->last_given)
        return NULL;
    advice->last_given = hash;
    return hint;
}

bool host_advice_sent(host_advice *advice, const netsnmp_session *session, const netsnmp_pdu *pdu,
                      char due[UK_HINT_SIZE])
{
    const char *hint = NULL;
    if (pdu->reqid != advice->request) {
        /* Silence is not judged here: with many requests in flight, retries interleave. */
        hint = advice->pending[0] ? conclude(advice) : NULL;
        if (hint)
            snprintf(due, UK_HINT_SIZE, "%s", hint);
        advice->pending[0] = '\0';
    }
    advice->waiting = true;
    advice->request = pdu->reqid;
    advice->level = (uk_level)pdu->securityLevel;

    /* The host starts its own timer a moment after this, so ours has run out when its has. */
    struct timeval now;
    const struct timeval timeout = {session->timeout / 1000000, session->timeout % 1000000};
    netsnmp_get_monotonic_clock(&now);
    timeradd(&now, &timeout, &advice->deadline);
    return hint != NULL;
}

void host_advice_received(host_advice *advice, const char *hint)
{
    advice->heard = true;
    if (hint) {
        snprintf(advice->pending, sizeof advice->pending, "%s", hint);
    } else {
        advice->pending[0] = '\0';
        advice->waiting = false;
        advice->last_given = 0;
    }
}

void host_advice_close(host_advice *advice)
{
    const char *hint = conclude(advice);
    if (hint)
        host_advise(hint);
}

void host_advise(const char *hint)
{
    if (host.is_daemon)
        snmp_log(LOG_WARNING, "usmkit: a request of ours failed: %s\n", hint);
    else
        fprintf(stderr, "usmkit: hint: %s\n", hint); /* snmp_log could be stdout */
}
