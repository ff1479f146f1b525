#include "engine_id.h"

#include <arpa/inet.h>
#include <stdio.h>

enum { HEAD_LEN = 5, LAWFUL_MAX = 32, MAC_LEN = 6 };
enum { IPV4 = 1, IPV6, MAC, TEXT, OCTETS, FIRST_VENDOR_FORMAT = 128 };

static const char *vendor_of(uint32_t enterprise)
{
    static const struct {
        uint32_t number;
        const char *name;
    } vendors[] = {
        {9, "Cisco"},        {11, "HP"},        {193, "Ericsson"},         {311, "Microsoft"},
        {2011, "Huawei"},    {2636, "Juniper"}, {FL_NET_SNMP, "Net-SNMP"}, {12356, "Fortinet"},
        {14988, "MikroTik"}, {20408, "pysnmp"}, {25461, "Palo Alto"},      {30065, "Arista"}};
    for (size_t i = 0; i < UK_COUNT(vendors); i++)
        if (vendors[i].number == enterprise)
            return vendors[i].name;
    return NULL;
}

static void write_value(uint8_t format, uk_span rest, fl_engine_parts *parts)
{
    if ((format == IPV4 && rest.len == 4) || (format == IPV6 && rest.len == 16))
        inet_ntop(format == IPV4 ? AF_INET : AF_INET6, rest.data, parts->value,
                  sizeof parts->value);
    if (format == TEXT)
        uk_escape(rest, parts->value, sizeof parts->value);
    /* Cisco puts a zero before the address. */
    if (format == MAC && (rest.len == MAC_LEN || (rest.len == MAC_LEN + 1 && !rest.data[0]))) {
        const uint8_t *mac = rest.data + rest.len - MAC_LEN;
        snprintf(parts->value, sizeof parts->value, "%02x:%02x:%02x:%02x:%02x:%02x", mac[0], mac[1],
                 mac[2], mac[3], mac[4], mac[5]);
    }
}

bool fl_decode_engine_id(uk_span id, fl_engine_parts *parts)
{
    static const char *const formats[] = {"reserved", "ipv4", "ipv6", "mac", "text", "octets"};
    *parts = (fl_engine_parts){0};
    if (id.len < HEAD_LEN)
        return false;
    for (size_t i = 0; i < sizeof parts->enterprise; i++)
        parts->enterprise = (parts->enterprise << 8 | id.data[i]) & INT32_MAX;
    parts->vendor = vendor_of(parts->enterprise);

    uint8_t format = id.data[HEAD_LEN - 1];
    if (!(id.data[0] & 0x80)) {
        parts->format = "legacy";
    } else if (format >= FIRST_VENDOR_FORMAT) {
        bool is_random = parts->enterprise == FL_NET_SNMP && format == FIRST_VENDOR_FORMAT;
        parts->format = is_random ? "random" : "vendor";
    } else {
        parts->format = formats[format <= OCTETS ? format : 0];
        write_value(format, (uk_span){id.data + HEAD_LEN, id.len - HEAD_LEN}, parts);
    }
    return true;
}

static bool is_all(uk_span octets, uint8_t value)
{
    for (size_t i = 0; i < octets.len; i++)
        if (octets.data[i] != value)
            return false;
    return true;
}

/* Lengths that do not suit the format are left alone: they are common, and harm nothing. */
const char *fl_engine_id_fault(uk_span id)
{
    if (id.len < HEAD_LEN || id.len > LAWFUL_MAX)
        return "an engine ID has 5 to 32 octets, and some managers refuse any other; set a new one "
               "and make the users again";
    if (is_all(id, 0) || is_all(id, 0xff))
        return "an engine ID may not be all zeros or all ones; set a new one and make the users "
               "again";
    const uk_span rest = {id.data + HEAD_LEN, id.len - HEAD_LEN};
    if (id.data[0] & 0x80 && (is_all(rest, 0) || is_all(rest, 0xff)))
        return "the part that should tell it from other devices is blank; set a new engine ID and "
               "make the users again";
    return NULL;
}
