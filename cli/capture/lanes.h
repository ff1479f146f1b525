/* Sixteen octets at a time, for the searches that all other traffic has to pass. */
#ifndef CAP_LANES_H
#define CAP_LANES_H

#include "usm/base/span.h"

typedef uint8_t cap_lanes __attribute__((vector_size(16)));
/* What comparing them gives. */
typedef int8_t cap_hits __attribute__((vector_size(16)));

static inline cap_lanes cap_load(const uint8_t *at)
{
    cap_lanes lanes;
    memcpy(&lanes, at, sizeof lanes);
    return lanes;
}

static inline bool cap_any(cap_hits hits)
{
    uint64_t halves[2];
    memcpy(halves, &hits, sizeof halves);
    return halves[0] | halves[1];
}

#endif
