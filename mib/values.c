#include "values.h"

#include "usm/base/text.h"

static void set_text(netsnmp_variable_list *var, const char *text)
{
    snmp_set_var_typed_value(var, ASN_OCTET_STR, text, strlen(text));
}

/* For the enumerations whose first value is 1 and whose second is 2. */
static void set_choice(netsnmp_variable_list *var, bool first)
{
    snmp_set_var_typed_integer(var, ASN_INTEGER, first ? 1 : 2);
}

static void set_counter(netsnmp_variable_list *var, uint64_t count)
{
    const struct counter64 value = {(u_long)(count >> 32), (u_long)(count & UINT32_MAX)};
    snmp_set_var_typed_value(var, ASN_COUNTER64, &value, sizeof value);
}

/* DateAndTime (RFC 2579), in UTC. 0 is "never". */
static void set_date(netsnmp_variable_list *var, time_t when)
{
    struct tm t;
    if (when == 0 || !gmtime_r(&when, &t)) {
        snmp_set_var_typed_value(var, ASN_OCTET_STR, (const uint8_t[8]){0}, 8);
        return;
    }
    int year = t.tm_year + 1900;
    const uint8_t date[11] = {(uint8_t)(year >> 8),
                              (uint8_t)year,
                              (uint8_t)(t.tm_mon + 1),
                              (uint8_t)t.tm_mday,
                              (uint8_t)t.tm_hour,
                              (uint8_t)t.tm_min,
                              (uint8_t)t.tm_sec,
                              0,
                              '+'};
    snmp_set_var_typed_value(var, ASN_OCTET_STR, date, sizeof date);
}

void mib_read_info(netsnmp_variable_list *var, const void *row, oid column)
{
    enum { VERSION = 1, KERNEL, BACKEND, SELF_TEST, REPLAY_GUARD };
    (void)row;
    if (column == VERSION || column == KERNEL)
        set_text(var, column == VERSION ? USMKIT_VERSION : hc_kernel());
    else if (column == BACKEND)
        set_choice(var, uk_active_backend() == UK_NATIVE);
    else if (column == SELF_TEST)
        set_choice(var, host.self_test_passed);
    else if (column == REPLAY_GUARD)
        set_choice(var, host.settings.policy.replay_guard);
}

void mib_read_stats(netsnmp_variable_list *var, const void *row, oid column)
{
    (void)row;
    const uint64_t traffic[] = {host.signed_count, host.verified_count, host.discoveries,
                                host.time_syncs};
    set_counter(var, column <= UK_COUNT(traffic)
                         ? traffic[column - 1]
                         : host_refusals.by_reason[column - UK_COUNT(traffic)]);
}

void mib_read_engines(netsnmp_variable_list *var, const void *row, oid column)
{
    enum { COUNT = 1, LIMIT, EVICTIONS };
    (void)row;
    if (column == COUNT)
        snmp_set_var_typed_integer(var, ASN_GAUGE, (long)host.engines.table.count);
    else if (column == LIMIT)
        snmp_set_var_typed_integer(var, ASN_UNSIGNED, (long)host.engines.max);
    else if (column == EVICTIONS)
        set_counter(var, host.engines.evictions);
}

void mib_read_user(netsnmp_variable_list *var, const void *row, oid column)
{
    enum { AUTH = 4, PRIV, VERIFIED, REFUSED, LAST_SUCCESS, LAST_FAILURE, LAST_FAILURE_SOURCE };
    const uk_user *user = row;
    if (column == AUTH)
        set_text(var, user->is.auth ? user->is.auth->id.name : "none");
    else if (column == PRIV)
        set_text(var, user->is.priv ? user->is.priv->id.name : "none");
    else if (column == VERIFIED || column == REFUSED)
        set_counter(var, column == VERIFIED ? user->tally.verified : user->tally.refused);
    else if (column == LAST_SUCCESS || column == LAST_FAILURE)
        set_date(var, column == LAST_SUCCESS ? user->tally.last_success : user->tally.last_failure);
    else if (column == LAST_FAILURE_SOURCE)
        set_text(var, user->tally.last_failure_source);
}

void mib_read_refusal(netsnmp_variable_list *var, const void *row, oid column)
{
    const host_refusal *refusal = row;
    char user[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    switch ((mib_refusal_column)column) {
    case MIB_REFUSAL_TIME:
        set_date(var, refusal->when);
        break;
    case MIB_REFUSAL_REASON:
        snmp_set_var_typed_integer(var, ASN_INTEGER, refusal->reason);
        break;
    case MIB_REFUSAL_SOURCE:
        set_text(var, refusal->source);
        break;
    case MIB_REFUSAL_USER:
        set_text(var, uk_escape((uk_span){refusal->user, refusal->user_len}, user, sizeof user));
        break;
    case MIB_REFUSAL_ENGINE:
        snmp_set_var_typed_value(var, ASN_OCTET_STR, refusal->engine, refusal->engine_len);
        break;
    case MIB_REFUSAL_HINT:
        set_text(var, refusal->hint);
        break;
    }
}
