/* A host as snmpget takes it: [udp:|tcp:|udp6:|tcp6:]NAME[:PORT], with [] around IPv6. */
#ifndef FL_ADDRESS_H
#define FL_ADDRESS_H

#include "usm/store/address.h"

#include <netinet/in.h>

enum { FL_SNMP_PORT = 161 };
enum { FL_NAME_MAX = 254, FL_HOST_MAX = FL_NAME_MAX + sizeof "udpipv6:[]:65535" };

typedef struct {
    char name[FL_NAME_MAX + 1];
    uint16_t port; /* 0 if none is given */
    int family;    /* AF_UNSPEC if the text does not say */
    bool is_tcp;
    bool is_numeric;
} fl_target;

typedef struct {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    };
    bool is_tcp;
} fl_address;

/* Both return NULL, or a fixed sentence on what is wrong. */
const char *fl_parse_host(const char *text, fl_target *target);
/* It may wait for a name server. Of several addresses it takes one, IPv4 first as snmpget does. */
const char *fl_resolve(const fl_target *target, fl_address *address);

#endif
