#include "items.h"

#include "ip.h"
#include "usm/base/ber.h"
#include "wrapping.h"

/* Both kinds are looked for a stretch at a time, so that neither search runs far ahead. */
enum { STRETCH = 256 };
enum { TYPE_LEN = 2, HEADERS_MAX = 80 };

static cap_item find_message(uk_span octets, size_t from, size_t to, bool only_v3)
{
    for (size_t at = from; at < to && at < octets.len; at++) {
        uint64_t size;
        cap_kind kind = octets.data[at] == UK_BER_SEQUENCE ? cap_sniff(cap_after(octets, at), &size)
                                                           : CAP_NOT_SNMP;
        /* The start of a v1 or v2c message is too plain to count on its own. */
        if (kind == CAP_V3 ||
            (kind == CAP_COMMUNITY && !only_v3 && (at == 0 || size <= octets.len - at)))
            return (cap_item){at, (size_t)size, false};
    }
    return (cap_item){0};
}

cap_item cap_find_item(uk_span octets)
{
    for (size_t from = 0; from < octets.len; from += STRETCH) {
        cap_item message = find_message(octets, from, from + STRETCH, false);
        size_t start = from ? from - TYPE_LEN : 0;
        uk_span rest = cap_after(octets, start);
        cap_extent packet =
            cap_find_ip(rest, rest.len, (message.len ? message.at : from + STRETCH) - start);
        if (packet.len)
            return (cap_item){start + packet.at, packet.len, true};
        if (message.len)
            return message;
    }
    return (cap_item){0};
}

/* Where the frame around a later message starts, with its link header if `item` has one too. */
static size_t start_of_frame(cap_item item, uk_span octets, size_t from, cap_item message)
{
    uk_span rest = cap_after(octets, from);
    cap_extent packet = cap_find_ip(rest, rest.len, message.at - from);
    if (!packet.len)
        return message.at;
    uint16_t type = packet.at >= CAP_ETHERNET_LEN ? cap_u16(rest.data + packet.at - TYPE_LEN) : 0;
    bool has_link = item.at >= CAP_ETHERNET_LEN && (type == CAP_TYPE_IPV4 || type == CAP_TYPE_IPV6);
    return from + packet.at - (has_link ? CAP_ETHERNET_LEN : 0);
}

size_t cap_find_break(cap_item item, uk_span octets)
{
    size_t end = item.at + item.len;
    cap_item own = item.is_packet ? find_message(octets, item.at, end, true) : item;
    size_t own_end = own.at + own.len < end ? own.at + own.len : end;
    size_t reach = own_end + (item.is_packet && own_end == end ? HEADERS_MAX : 0);
    cap_item next = own;
    /* One that ends within the other may be the value of a variable. */
    while (next.len && (next.at == own.at ||
                        (cap_item_is_whole(item, octets) && next.at + next.len <= own_end)))
        next = find_message(octets, next.at + 1, reach, true);
    size_t start = !next.len        ? end
                   : item.is_packet ? start_of_frame(item, octets, own.at + 1, next)
                                    : next.at;
    return (start < end ? start : end) - item.at;
}
