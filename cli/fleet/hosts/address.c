/*
 * Net-SNMP's own parser will not do: it cuts a name at 63 characters, takes a bare number for a
 * port of this machine, and resolves and opens a socket in the same call.
 */
#include "address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <netdb.h>
#include <stdlib.h>
#include <strings.h>

static const char digits[] = "0123456789";
static const char no_host[] = "this is not a host; write [udp:|tcp:|udp6:|tcp6:]NAME[:PORT]";
static const char no_range[] = "address ranges are not taken; list each device";

static const char *skip_transport(const char *text, fl_target *target)
{
    static const char *const versions[] = {":", "6:", "v6:", "ipv6:"};
    bool is_tcp = strncasecmp(text, "tcp", 3) == 0;
    if (!is_tcp && strncasecmp(text, "udp", 3) != 0)
        return text;
    for (size_t i = 0; i < UK_COUNT(versions); i++) {
        if (strncasecmp(text + 3, versions[i], strlen(versions[i])) == 0) {
            target->is_tcp = is_tcp;
            target->family = i ? AF_INET6 : AF_INET;
            return text + 3 + strlen(versions[i]);
        }
    }
    return text;
}

static const char *read_port(const char *text, fl_target *target)
{
    if (!*text)
        return NULL;
    if (*text++ != ':' || !*text || text[strspn(text, digits)])
        return no_host;
    unsigned long port = strtoul(text, NULL, 10);
    target->port = (uint16_t)port;
    return port >= 1 && port <= UINT16_MAX ? NULL : "a port is a number from 1 to 65535";
}

static bool is_numeric(const char *name)
{
    uint8_t ip[UK_IP_LEN];
    uk_span zone;
    return *name != '[' && uk_ip_parse(uk_span_of_text(name), ip, &zone);
}

static const char *check_name(fl_target *target)
{
    const char *name = target->name;
    struct in_addr v4;
    target->is_numeric = is_numeric(name);
    if (target->is_numeric)
        return NULL;
    if (strchr(name, '.') && strchr(name, '-') && !name[strspn(name, "0123456789.-")])
        return no_range;
    /* The resolver would read 10.1 as 10.0.0.1, and 010.0.0.1 as 8.0.0.1. */
    if (inet_aton(name, &v4) || !name[strspn(name, "0123456789.")])
        return "an IPv4 address is four numbers from 0 to 255, without leading zeros";
    for (const char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("._-", *c))
            return no_host;
    return NULL;
}

const char *fl_parse_host(const char *text, fl_target *target)
{
    *target = (fl_target){.family = AF_UNSPEC};
    if (strlen(text) > FL_HOST_MAX)
        return "a host name has at most 254 characters";
    if (strncmp(text, "(line ", 6) == 0 || strncmp(text, "(entry ", 7) == 0)
        return "no host was found there; networks and address ranges are not taken";
    const char *name = skip_transport(text, target);
    if (isxdigit((unsigned char)*name) && strpbrk(name, "/*"))
        return no_range;

    bool is_bracketed = *name == '[';
    name += is_bracketed;
    size_t len = is_bracketed ? strcspn(name, "]") : strlen(name);
    if (!is_bracketed && strchr(name, ':') && !is_numeric(name))
        len = (size_t)(strrchr(name, ':') - name);
    if (len == 0 || len > FL_NAME_MAX || (is_bracketed && !name[len]))
        return no_host;
    memcpy(target->name, name, len);
    const char *error = read_port(name + len + is_bracketed, target);
    return error ? error : check_name(target);
}

static void unmap(fl_address *address)
{
    if (address->any.sa_family != AF_INET6 || !IN6_IS_ADDR_V4MAPPED(&address->v6.sin6_addr))
        return;
    struct sockaddr_in v4 = {.sin_family = AF_INET};
    memcpy(&v4.sin_addr, address->v6.sin6_addr.s6_addr + 12, sizeof v4.sin_addr);
    address->v6 = (struct sockaddr_in6){0};
    address->v4 = v4;
}

static bool is_one_device(const fl_address *address)
{
    if (address->any.sa_family == AF_INET6)
        return !IN6_IS_ADDR_MULTICAST(&address->v6.sin6_addr) &&
               !IN6_IS_ADDR_UNSPECIFIED(&address->v6.sin6_addr);
    uint32_t number = ntohl(address->v4.sin_addr.s_addr);
    return !IN_MULTICAST(number) && number != INADDR_ANY && number != INADDR_BROADCAST;
}

const char *fl_resolve(const fl_target *target, fl_address *address)
{
    const struct addrinfo wanted = {.ai_family = target->is_numeric ? AF_UNSPEC : target->family,
                                    .ai_socktype = SOCK_DGRAM,
                                    .ai_flags = target->is_numeric ? AI_NUMERICHOST : 0};
    struct addrinfo *found = NULL;
    int failure = getaddrinfo(target->name, NULL, &wanted, &found);
    if (failure || !found)
        return gai_strerror(failure);
    const struct addrinfo *chosen = found;
    while (chosen && chosen->ai_family != AF_INET)
        chosen = chosen->ai_next;
    chosen = chosen ? chosen : found;
    memset(address, 0, sizeof *address);
    memcpy(&address->v6, chosen->ai_addr, chosen->ai_addrlen);
    freeaddrinfo(found);

    unmap(address);
    uint16_t port = htons(target->port ? target->port : FL_SNMP_PORT);
    *(address->any.sa_family == AF_INET6 ? &address->v6.sin6_port : &address->v4.sin_port) = port;
    address->is_tcp = target->is_tcp;
    return is_one_device(address) ? NULL : "its address is not that of one device";
}
