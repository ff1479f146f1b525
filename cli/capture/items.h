/* Finds messages and IP packets among octets that came without any framing. */
#ifndef CAP_ITEMS_H
#define CAP_ITEMS_H

#include "sniff.h"

typedef struct {
    size_t at;
    size_t len; /* as it states, which may be more than there is; 0 if there is no item */
    bool is_packet;
} cap_item;

/* The first one. */
cap_item cap_find_item(uk_span octets);

/*
 * How far from its start the item goes. That is less than it states if it was cut short, and the
 * next message starts where its own should go on.
 */
size_t cap_find_break(cap_item item, uk_span octets);

static inline bool cap_item_is_whole(cap_item item, uk_span octets)
{
    return item.len && item.len <= octets.len - item.at;
}

static inline uk_span cap_item_octets(cap_item item, uk_span octets)
{
    return cap_first(cap_after(octets, item.at), item.len);
}

#endif
