#include "host.h"

#include <ctype.h>
#include <pthread.h>
#include <signal.h>

host_state host;
struct snmp_secmod_def host_stock;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
/* Raised from before this thread asks for the lock until after it has let go. */
static _Thread_local volatile sig_atomic_t claims;

void host_lock(void)
{
    claims++;
    pthread_mutex_lock(&lock);
}

void host_unlock(void)
{
    pthread_mutex_unlock(&lock);
    claims--;
}

bool host_lock_is_free(void)
{
    claims++;
    bool is_free = pthread_mutex_trylock(&lock) == 0 && pthread_mutex_unlock(&lock) == 0;
    claims--;
    return is_free;
}

/*
 * A child must not inherit the lock from a thread that it lacks. But a signal handler may fork
 * while its own thread has the lock; then each process lets go as its handler returns to us.
 */
static void before_fork(void)
{
    if (claims++ == 0)
        pthread_mutex_lock(&lock);
}

static void after_fork(void)
{
    if (claims == 1)
        pthread_mutex_unlock(&lock);
    claims--;
}

__attribute__((constructor)) static void guard_forks(void)
{
    pthread_atfork(before_fork, after_fork, after_fork);
}

void host_settings_clear(host_settings *settings)
{
    uk_policy_clear(&settings->policy);
    uk_directory_clear(&settings->users);
    uk_directory_clear(&settings->client_users);
}

const char *host_programs_type(void)
{
    const char *type = netsnmp_ds_get_string(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_APPTYPE);
    return type ? type : "";
}

struct config_line *host_config_handlers(void)
{
    return read_config_get_handlers(host_programs_type());
}

static struct config_line *find_handler(struct config_line *handler, const char *token)
{
    while (handler && strcasecmp(handler->config_token, token) != 0)
        handler = handler->next;
    return handler;
}

struct config_line *host_config_handler(const char *token)
{
    return find_handler(host_config_handlers(), token);
}

void host_run_handler(struct config_line *handlers, const char *token, char *text, int when)
{
    const struct config_line *handler = find_handler(handlers, token);
    if (!handler || (when != EITHER_CONFIG && handler->config_time != when))
        return;
    for (size_t len = strlen(text); len > 1 && isspace((unsigned char)text[len - 1]); len--)
        text[len - 1] = '\0';
#ifdef HOST_HAS_PARSE_LINE1
    if (handler->parse_line1)
        handler->parse_line1(token, text);
    else
        handler->parse_line2(token, text);
#else
    handler->parse_line(token, text);
#endif
}

bool host_is_receiver(void)
{
    return host_config_handler("traphandle") != NULL;
}

uk_span host_engine_id(uint8_t buffer[UK_ENGINE_MAX])
{
    return (uk_span){buffer, snmpv3_get_engineID(buffer, UK_ENGINE_MAX)};
}

uk_time host_time_of(u_long boots, u_long time)
{
    return (uk_time){(uint32_t)SNMP_MIN(boots, UK_TIME_MAX), (uint32_t)SNMP_MIN(time, UK_TIME_MAX)};
}

uk_time host_engine_time(void)
{
    uint32_t time = (uint32_t)snmpv3_local_snmpEngineTime(); /* first, as it may raise boots */
    return host_time_of(snmpv3_local_snmpEngineBoots(), time);
}

uint64_t host_milliseconds(void)
{
    struct timeval now;
    netsnmp_get_monotonic_clock(&now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_usec / 1000;
}

static bool is_oid_of(const uk_protocol_id *id, const oid *name, size_t len)
{
    if (!name || len != id->oid_len)
        return false;
    while (len > 0 && name[len - 1] == id->oid[len - 1])
        len--;
    return len == 0;
}

const uk_auth_protocol *host_auth_protocol(const oid *name, size_t len)
{
    for (size_t i = 0; i < UK_AUTH_COUNT; i++)
        if (is_oid_of(&uk_auth_protocols[i].id, name, len))
            return &uk_auth_protocols[i];
    return NULL;
}

const uk_priv_protocol *host_priv_protocol(const oid *name, size_t len)
{
    for (size_t i = 0; i < UK_PRIV_COUNT; i++)
        if (is_oid_of(&uk_priv_protocols[i].id, name, len))
            return &uk_priv_protocols[i];
    return NULL;
}
