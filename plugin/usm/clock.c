#include "clock.h"

bool uk_is_timely_here(uk_time own, uk_time claimed)
{
    uint32_t gap = own.time > claimed.time ? own.time - claimed.time : claimed.time - own.time;
    return own.boots != UK_TIME_MAX && claimed.boots == own.boots && gap <= UK_TIME_WINDOW;
}

/*
 * The RFC wants a time greater than the latest. Net-SNMP also takes an equal one,
 * and devices that stamp every trap with the same time depend on that.
 */
static bool is_news(const uk_clock *clock, uk_time claimed)
{
    return !clock->authentic || claimed.boots > clock->latest.boots ||
           (claimed.boots == clock->latest.boots && claimed.time >= clock->latest.time);
}

bool uk_is_timely_there(const uk_clock *clock, uk_time claimed, uint32_t now)
{
    if (claimed.boots == UK_TIME_MAX)
        return false;
    if (is_news(clock, claimed))
        return true;
    uk_time notion = uk_clock_read(clock, now);
    return claimed.boots == notion.boots && claimed.time + UK_TIME_WINDOW >= notion.time;
}

void uk_clock_advance(uk_clock *clock, uk_time claimed, uint32_t now)
{
    if (is_news(clock, claimed))
        *clock = (uk_clock){claimed, now, true};
}

uk_time uk_clock_read(const uk_clock *clock, uint32_t now)
{
    uint64_t time = (uint64_t)clock->latest.time + (uint32_t)(now - clock->received_at);
    if (time <= UK_TIME_MAX)
        return (uk_time){clock->latest.boots, (uint32_t)time};
    /* Section 2.2.2: a clock that runs over counts as a reboot. */
    uint32_t boots = clock->latest.boots + (clock->latest.boots < UK_TIME_MAX);
    return (uk_time){boots, (uint32_t)(time & UK_TIME_MAX)};
}
