#include "suspects.h"

#include "fleet/talk/engine_id.h"

/* IANA has given out about half as many. */
enum { UNKNOWN_MAKE = 0, ENTERPRISES_MAX = 1 << 17 };

typedef struct {
    cli_entry entry;
    size_t place;
} suspect;

/* An engine ID that was typed in by hand may start with anything, and then shows no make. */
static uint32_t make_of(uk_span engine)
{
    fl_engine_parts parts;
    bool is_plausible = fl_decode_engine_id(engine, &parts) && (engine.data[0] & 0x80) &&
                        parts.enterprise < ENTERPRISES_MAX;
    return is_plausible ? parts.enterprise : UNKNOWN_MAKE;
}

static size_t first_of(fl_suspects *suspects, uint32_t make)
{
    const suspect *found = cli_map_find(&suspects->first_by_make, uk_span_of(&make, sizeof make));
    return found ? found->place : SIZE_MAX;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

void fl_suspect(fl_suspects *suspects, uk_span engine, size_t place)
{
    const uint32_t make = make_of(engine);
    const uk_span key = uk_span_of(&make, sizeof make);
    suspect *found = cli_map_find(&suspects->first_by_make, key);
    suspect *record = found ? found : cli_map_add(&suspects->first_by_make, key, sizeof *record);
    record->place = found ? least(found->place, place) : place;
    suspects->first = least(suspects->first, place);
}

size_t fl_suspect_for(fl_suspects *suspects, uk_span engine, size_t place)
{
    uint32_t make = make_of(engine);
    size_t first = make == UNKNOWN_MAKE
                       ? suspects->first
                       : least(first_of(suspects, make), first_of(suspects, UNKNOWN_MAKE));
    size_t window = least(suspects->changed_earlier, FL_WINDOW_MAX);
    size_t start = least(place, suspects->first_changed);
    bool is_own = first == place && place < suspects->first_changed;
    return first < start + window || is_own ? first : SIZE_MAX;
}
