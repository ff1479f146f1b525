#include "clock_table.h"

/* Each entry as we last saw or left it, marked with its edition. */
static uk_engines seen;
static uint32_t last_edition;

bool host_clock_table_read(uk_span engine, uk_time *time)
{
    u_int boots = 0;
    u_int seconds = 0;
    if (get_enginetime(engine.data, (u_int)engine.len, &boots, &seconds, FALSE) != SNMPERR_SUCCESS)
        return false;
    *time = host_time_of(boots, seconds);
    return true;
}

static Enginetime entry_of(uk_span engine)
{
    return search_enginetime_list(engine.data, (u_int)engine.len);
}

static uk_clock clock_in(const enginetime *entry)
{
    if (!entry)
        return (uk_clock){0};
    return (uk_clock){
        host_time_of(entry->engineBoot, entry->engineTime),
        (uint32_t)entry->lastReceivedEngineTime,
        entry->authenticatedFlag != 0,
    };
}

static bool is_same(const uk_clock *a, const uk_clock *b)
{
    return a->latest.boots == b->latest.boots && a->latest.time == b->latest.time &&
           a->received_at == b->received_at && a->authentic == b->authentic;
}

static uk_engine *add_record(uk_span engine)
{
    uk_engines_set_max(&seen, UK_ENGINES_DEFAULT_MAX);
    return uk_engines_add(&seen, engine);
}

/* Our record of `entry`, brought up to date. NULL if there is nothing to record. */
static uk_engine *compare(uk_span engine, const enginetime *entry)
{
    const uk_clock now = clock_in(entry);
    uk_engine *record = uk_engines_find(&seen, engine);
    if (!record && entry && (record = add_record(engine)) && !now.authentic)
        record->clock = now; /* a guess that was there first overrules nothing */
    if (record && !is_same(&record->clock, &now)) {
        record->clock = now;
        record->mark = ++last_edition;
    }
    return record;
}

void host_clock_table_enter(uk_span engine, uk_time time, bool authentic)
{
    Enginetime entry = entry_of(engine);
    uk_engine *record = compare(engine, entry);
    set_enginetime(engine.data, (u_int)engine.len, time.boots, time.time, authentic);
    if (!record)
        record = add_record(engine);
    if (record)
        record->clock = clock_in(entry ? entry : entry_of(engine));
}

uint32_t host_clock_table_edition(uk_span engine, uk_clock *entered)
{
    const uk_engine *record = compare(engine, entry_of(engine));
    if (entered)
        *entered = record ? record->clock : (uk_clock){0};
    return record ? record->mark : 0;
}

void host_clock_table_forget(void)
{
    uk_engines_set_max(&seen, 0);
}
