#include "sessions.h"

#include "netsnmp/explain/session_hint.h"
#include "netsnmp/peers/session.h"
#include "netsnmp/tables/clock_table.h"

int host_session_setup(netsnmp_session *given, netsnmp_session *session)
{
    int result = host_stock.session_setup(given, session); /* fills in snmp.conf's defaults */
    if (session->version == SNMP_VERSION_1 || session->version == SNMP_VERSION_2c)
        return result;
    host_lock();
    host_session *state = host_session_of(session);
    if (state)
        host_session_note_keys(state, given);
    host_unlock();
    if (state)
        host_session_read_file(session);
    return result;
}

static bool retire(uk_node *node, void *unused)
{
    (void)unused;
    host_session *state = (host_session *)node;
    if (state->hint)
        host_session_hint_close(state->hint);
    host_lock();
    host_session_free(state);
    host_unlock();
    return true;
}

int host_session_close(netsnmp_session *session)
{
    host_session *state = host_session_detach(session);
    if (state)
        retire(&state->node, NULL);
    return host_stock.session_close ? host_stock.session_close(session) : SNMPERR_SUCCESS;
}

void host_sessions_clear(void)
{
    uk_table all = host_sessions_detach();
    host_lock();
    host_clock_table_forget();
    host_unlock();
    uk_table_sweep(&all, retire, NULL);
    host_hint_log_suppressed();
}
