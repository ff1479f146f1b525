/* Where a message comes from or goes to, and how people write that down. */
#ifndef UK_ADDRESS_H
#define UK_ADDRESS_H

#include "usm/base/span.h"

enum {
    UK_IP_LEN = 16,
    UK_ZONE_SIZE = 16,
    /* "[", 45 for the address, "%", 15 for the zone, "]:65535" and the NUL. */
    UK_ADDRESS_TEXT_SIZE = 70,
};

typedef enum { UK_NO_ADDRESS, UK_IP_ADDRESS, UK_UNIX_SOCKET } uk_address_kind;

typedef struct {
    uk_address_kind kind;
    uint8_t ip[UK_IP_LEN]; /* IPv4 is kept mapped, so that each host has one form */
    uint32_t scope;        /* the interface of a link-local address, else 0 */
    uint16_t port;
    bool came_over_ipv6;
} uk_address;

/* From a struct sockaddr of `len` octets, which may be NULL, short or unaligned. */
uk_address uk_address_of(const void *sockaddr, size_t len);

/* 192.0.2.1:161 or [fe80::1%eth0]:161; port 0 is left out. "-" if it is not IP. Returns `out`. */
char *uk_address_text(const uk_address *address, char out[UK_ADDRESS_TEXT_SIZE]);

/* The IP address alone, as its socket had it: that is what a firewall must block. Or "-". */
void uk_sender_text(const uk_address *address, char *out, size_t size);

bool uk_ip_is_v4(const uint8_t ip[UK_IP_LEN]);

/*
 * Reads an IPv4 address, or an IPv6 one with or without brackets. A link-local one may
 * have a %ZONE; `zone` is then that part of `text`, and otherwise empty.
 */
bool uk_ip_parse(uk_span text, uint8_t ip[UK_IP_LEN], uk_span *zone);

/* Whether a zone as written, an interface's name or number, covers `scope`. None covers all. */
bool uk_zone_covers(uk_span zone, uint32_t scope);

/* Reads digits alone, for a number up to `max`. */
bool uk_decimal_parse(uk_span text, uint32_t max, uint32_t *number);

#endif
