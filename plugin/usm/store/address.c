#include "address.h"

#include <arpa/inet.h>
#include <net/if.h>
#include <stdio.h>

static const uint8_t mapped[12] = {[10] = 0xff, 0xff};

bool uk_ip_is_v4(const uint8_t ip[UK_IP_LEN])
{
    return memcmp(ip, mapped, sizeof mapped) == 0;
}

static bool is_link_local(const uint8_t ip[UK_IP_LEN])
{
    return ip[0] == 0xfe && (ip[1] & 0xc0) == 0x80;
}

uk_address uk_address_of(const void *sockaddr, size_t len)
{
    union {
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } peer;
    memset(&peer, 0, sizeof peer);
    uk_span given = uk_span_of(sockaddr, len < sizeof peer ? len : sizeof peer);
    uk_span_copy((uint8_t *)&peer, given);

    uk_address address = {.kind = UK_NO_ADDRESS};
    if (peer.v4.sin_family == AF_INET && given.len >= sizeof peer.v4) {
        address = (uk_address){.kind = UK_IP_ADDRESS, .port = ntohs(peer.v4.sin_port)};
        memcpy(address.ip, mapped, sizeof mapped);
        memcpy(address.ip + sizeof mapped, &peer.v4.sin_addr, sizeof peer.v4.sin_addr);
    } else if (peer.v4.sin_family == AF_INET6 && given.len == sizeof peer.v6) {
        address = (uk_address){.kind = UK_IP_ADDRESS, .port = ntohs(peer.v6.sin6_port)};
        address.came_over_ipv6 = true;
        memcpy(address.ip, &peer.v6.sin6_addr, UK_IP_LEN);
        address.scope = is_link_local(address.ip) ? peer.v6.sin6_scope_id : 0;
    } else if (peer.v4.sin_family == AF_UNIX) {
        address.kind = UK_UNIX_SOCKET;
    }
    return address;
}

void uk_sender_text(const uk_address *address, char *out, size_t size)
{
    if (address->kind != UK_IP_ADDRESS)
        snprintf(out, size, "-");
    else if (address->came_over_ipv6)
        inet_ntop(AF_INET6, address->ip, out, (socklen_t)size);
    else
        inet_ntop(AF_INET, address->ip + sizeof mapped, out, (socklen_t)size);
}

/* Other characters could end a field of the log, or start a comment. */
static bool is_zone(uk_span zone)
{
    for (size_t i = 0; i < zone.len; i++)
        if (zone.data[i] > '~' || zone.data[i] <= ' ' || strchr("\"#%/=[\\]", zone.data[i]))
            return false;
    return zone.len > 0 && zone.len < UK_ZONE_SIZE;
}

char *uk_address_text(const uk_address *address, char out[UK_ADDRESS_TEXT_SIZE])
{
    char ip[INET6_ADDRSTRLEN] = "-";
    char zone[1 + UK_ZONE_SIZE] = "";
    bool is_v6 = address->kind == UK_IP_ADDRESS && !uk_ip_is_v4(address->ip);
    if (is_v6)
        inet_ntop(AF_INET6, address->ip, ip, sizeof ip);
    else if (address->kind == UK_IP_ADDRESS)
        inet_ntop(AF_INET, address->ip + sizeof mapped, ip, sizeof ip);
    if (address->scope) {
        zone[0] = '%';
        if (!if_indextoname(address->scope, zone + 1) || !is_zone(uk_span_of_text(zone + 1)))
            snprintf(zone + 1, UK_ZONE_SIZE, "%u", address->scope);
    }

    if (address->port)
        snprintf(out, UK_ADDRESS_TEXT_SIZE, is_v6 ? "[%s%s]:%u" : "%s%s:%u", ip, zone,
                 address->port);
    else
        snprintf(out, UK_ADDRESS_TEXT_SIZE, "%s%s", ip, zone);
    return out;
}

static bool terminate(uk_span text, char *out, size_t size)
{
    if (text.len >= size || memchr(text.data, '\0', text.len))
        return false;
    *uk_span_copy((uint8_t *)out, text) = '\0';
    return true;
}

bool uk_ip_parse(uk_span text, uint8_t ip[UK_IP_LEN], uk_span *zone)
{
    if (text.len > 2 && text.data[0] == '[' && text.data[text.len - 1] == ']')
        text = (uk_span){text.data + 1, text.len - 2};
    const uint8_t *percent = memchr(text.data, '%', text.len);
    *zone = (uk_span){NULL, 0};
    if (percent) {
        *zone = (uk_span){percent + 1, text.len - (size_t)(percent + 1 - text.data)};
        text.len -= zone->len + 1;
    }

    char bare[INET6_ADDRSTRLEN];
    memcpy(ip, mapped, sizeof mapped);
    return terminate(text, bare, sizeof bare) &&
           (inet_pton(AF_INET, bare, ip + sizeof mapped) == 1 ||
            inet_pton(AF_INET6, bare, ip) == 1) &&
           (!percent || (is_link_local(ip) && is_zone(*zone)));
}

/* A name is looked up each time, since an interface that is made anew gets another number. */
bool uk_zone_covers(uk_span zone, uint32_t scope)
{
    char name[UK_ZONE_SIZE];
    uint32_t number;
    if (zone.len == 0 || scope == 0)
        return true;
    if (uk_decimal_parse(zone, UINT32_MAX, &number))
        return number == scope;
    return terminate(zone, name, sizeof name) && if_nametoindex(name) == scope;
}

bool uk_decimal_parse(uk_span text, uint32_t max, uint32_t *number)
{
    uint64_t value = 0;
    for (size_t i = 0; i < text.len; i++) {
        unsigned digit = text.data[i] - (unsigned)'0';
        value = value * 10 + digit;
        if (digit > 9 || value > max)
            return false;
    }
    *number = (uint32_t)value;
    return text.len > 0;
}
