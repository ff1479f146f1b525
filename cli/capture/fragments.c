#include "fragments.h"

#include "sniff.h"

#include <stdlib.h>

enum { DATAGRAM_MAX = 65535, BLOCK = 8, BLOCK_COUNT = (DATAGRAM_MAX + BLOCK - 1) / BLOCK };

/* Many captures show each frame twice, so a delivered block stays to be known again. */
enum { MISSING, PRESENT, DELIVERED };

typedef struct {
    cli_entry entry;
    cap_payload head; /* the latest frame, and the first fragment's protocol */
    size_t total;     /* 0 until the last fragment has come */
    size_t reach;     /* the end of the furthest fragment */
    size_t captured;  /* where the snap length first cut a fragment */
    size_t present;   /* leading blocks without a hole */
    bool delivered;
    uint8_t *octets;
    uint8_t blocks[BLOCK_COUNT];
} datagram;

static size_t blocks_in(size_t len)
{
    return (len + BLOCK - 1) / BLOCK;
}

static void pass_on(const cap_fragments *fragments, const datagram *d, cap_loss loss)
{
    cap_payload whole = d->head;
    whole.len = d->total ? d->total : DATAGRAM_MAX;
    whole.at.octets = cap_first((uk_span){d->octets, d->reach}, d->present * BLOCK);
    whole.at.truncated = d->captured < whole.at.octets.len ? CAP_SNAPPED : loss;
    whole.at.octets = cap_first(whole.at.octets, d->captured);
    fragments->on_datagram(&whole, fragments->context);
}

/* A datagram is passed on only as far as its first hole. */
static void skip_behind_hole(const cap_fragments *fragments, const datagram *d)
{
    size_t start = d->present * BLOCK < d->captured ? d->present * BLOCK : d->captured;
    cap_skip(fragments->sink, d->head.at.frame, cap_after((uk_span){d->octets, d->reach}, start));
}

static void give_up(cap_fragments *fragments, datagram *d, cap_loss loss)
{
    if (!d->delivered) {
        fragments->sink->counts.over_limit += loss == CAP_OVER_LIMIT;
        pass_on(fragments, d, loss);
        skip_behind_hole(fragments, d);
    }
    free(d->octets);
    cli_map_remove(&fragments->map, d);
}

/* Such a fragment belongs to another datagram with the same ID. Mixing them would spoil a MAC. */
static bool contradicts(const datagram *d, const cap_payload *packet, cap_fragment place)
{
    size_t end = place.offset + packet->len;
    if ((d->total && end > d->total) || (!place.more && end < d->reach))
        return true;
    uk_span octets = packet->at.octets;
    for (size_t i = 0, at = place.offset; i < octets.len && at < d->captured; i++, at++)
        if (d->blocks[at / BLOCK] != MISSING && d->octets[at] != octets.data[i])
            return true;
    return false;
}

static datagram *datagram_for(cap_fragments *fragments, const cap_payload *packet,
                              cap_fragment place)
{
    const struct {
        cap_endpoint src, dst;
        uint32_t id, protocol;
    } name = {packet->at.src, packet->at.dst, place.id,
              packet->at.src.ip_version == 4 ? packet->protocol : 0};
    uk_span key = uk_span_of(&name, sizeof name);
    datagram *d = cli_map_find(&fragments->map, key);
    if (d && !contradicts(d, packet, place))
        return d;
    if (d)
        give_up(fragments, d, CAP_LOST_FRAGMENT);
    if (fragments->map.table.count ==
        (packet->tunnels > 1 ? CAP_DEEP_DATAGRAMS_MAX : CAP_DATAGRAMS_MAX))
        give_up(fragments, cli_map_oldest(&fragments->map), CAP_OVER_LIMIT);
    d = cli_map_add(&fragments->map, key, sizeof *d);
    d->head = *packet;
    d->captured = DATAGRAM_MAX;
    return d;
}

static void store(datagram *d, const cap_payload *packet, cap_fragment place)
{
    size_t end = place.offset + packet->len;
    if (end > d->reach) {
        d->octets = cli_need(realloc(d->octets, end));
        memset(d->octets + d->reach, 0, end - d->reach);
        d->reach = end;
    }
    size_t captured =
        (size_t)(uk_span_copy(d->octets + place.offset, packet->at.octets) - d->octets);
    if (captured < end && captured < d->captured)
        d->captured = captured;
    if (!place.more)
        d->total = end;
    if (place.offset == 0)
        d->head.protocol = packet->protocol;
    d->head.at = packet->at;
    memset(d->blocks + place.offset / BLOCK, PRESENT, blocks_in(packet->len));
    while (d->present < BLOCK_COUNT && d->blocks[d->present] == PRESENT)
        d->present++;
}

void cap_fragments_add(cap_fragments *fragments, const cap_payload *packet, cap_fragment place)
{
    if (packet->len == 0 || packet->len > DATAGRAM_MAX - place.offset ||
        (place.more && packet->len % BLOCK)) {
        fragments->sink->counts.other++;
        cap_skip(fragments->sink, packet->at.frame, packet->at.octets);
        return;
    }
    datagram *d = datagram_for(fragments, packet, place);
    store(d, packet, place);
    if (d->total && d->present == blocks_in(d->total)) {
        pass_on(fragments, d, CAP_WHOLE);
        memset(d->blocks, DELIVERED, d->present);
        d->present = 0;
        d->delivered = true;
    }
}

void cap_fragments_expire(cap_fragments *fragments, int64_t now)
{
    for (datagram *d; (d = cli_map_oldest(&fragments->map)) &&
                      now - d->head.at.time.seconds > CAP_FRAGMENT_SECONDS;)
        give_up(fragments, d, CAP_LOST_FRAGMENT);
}

void cap_fragments_finish(cap_fragments *fragments)
{
    while (cli_map_oldest(&fragments->map))
        give_up(fragments, cli_map_oldest(&fragments->map), CAP_LOST_FRAGMENT);
}
