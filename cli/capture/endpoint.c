#include "capture.h"

#include <arpa/inet.h>
#include <stdio.h>

char *cap_address_text(const cap_endpoint *endpoint, char out[CAP_ENDPOINT_SIZE])
{
    out[0] = '\0';
    if (endpoint->ip_version)
        inet_ntop(endpoint->ip_version == 6 ? AF_INET6 : AF_INET, endpoint->address, out,
                  CAP_ENDPOINT_SIZE);
    return out;
}

char *cap_endpoint_text(const cap_endpoint *endpoint, char out[CAP_ENDPOINT_SIZE])
{
    char address[CAP_ENDPOINT_SIZE];
    out[0] = '\0';
    if (endpoint->ip_version)
        snprintf(out, CAP_ENDPOINT_SIZE, endpoint->ip_version == 6 ? "[%.45s]:%u" : "%.45s:%u",
                 cap_address_text(endpoint, address), endpoint->port);
    return out;
}
