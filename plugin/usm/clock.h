/* Timeliness: RFC 3414 sections 2.3 and 3.2 step 7. `now` is any steady count of seconds. */
#ifndef UK_CLOCK_H
#define UK_CLOCK_H

#include "message.h"

enum { UK_TIME_WINDOW = 150, UK_TIME_MAX = INT32_MAX };

/* Our notion of another engine's clock. Starts zeroed. */
typedef struct {
    uk_time latest; /* boots, and latestReceivedEngineTime */
    uint32_t received_at;
    /* False while it is only a guess from discovery: good to send with, but it judges nothing. */
    bool authentic;
} uk_clock;

/* Step 7a: a message under our own engine ID, when our clock shows `own`. */
bool uk_is_timely_here(uk_time own, uk_time claimed);

/* Step 7b: a message under the ID of the engine that `clock` follows. */
bool uk_is_timely_there(const uk_clock *clock, uk_time claimed, uint32_t now);

/* Takes in the time of an authentic message, unless a later one is known. */
void uk_clock_advance(uk_clock *clock, uk_time claimed, uint32_t now);

uk_time uk_clock_read(const uk_clock *clock, uint32_t now);

#endif
