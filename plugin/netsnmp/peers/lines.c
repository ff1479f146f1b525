#include "lines.h"

/* Discovery has no MAC, so a peer can name any number of engines. */
enum { CHOICES_MAX = 100000, AT_ONCE = 1 };

typedef struct {
    uk_queued place;
    uint64_t tag;
    uint64_t gives_way_at; /* in host_milliseconds(), or 0 while nothing speaks against it */
    size_t refusals;
    bool has_worked;
} choice;

static uk_table choices;
static uk_queue by_use;

static uint64_t subject_of(uk_span name, uk_span engine, uk_level level)
{
    uint8_t fields[2 + UK_NAME_MAX + UK_ENGINE_MAX] = {(uint8_t)level, (uint8_t)name.len};
    uint8_t *end = uk_span_copy(uk_span_copy(fields + 2, name), engine);
    return uk_table_hash((uk_span){fields, (size_t)(end - fields)});
}

static choice *find(uint64_t subject)
{
    return (choice *)uk_table_first(&choices, subject);
}

/* NULL without memory. */
static choice *add(uint64_t subject)
{
    if (choices.count == CHOICES_MAX) {
        uk_queued *oldest = by_use.oldest;
        uk_queue_leave(&by_use, oldest);
        uk_table_remove(&choices, &oldest->node);
        free(oldest);
    }
    choice *c = calloc(1, sizeof *c);
    if (!c || !uk_table_insert(&choices, &c->place.node, subject)) {
        free(c);
        return NULL;
    }
    uk_queue_join(&by_use, &c->place);
    return c;
}

static size_t position_of(uint64_t tag, const uint64_t *tags, size_t count)
{
    size_t i = 0;
    while (i < count && tags[i] != tag)
        i++;
    return i;
}

uk_user *host_lines_choose(const uk_candidates *lines, uk_span engine, uk_level level,
                           host_line_turn *turn)
{
    uk_candidates distinct = {0};
    uint64_t tags[UK_CANDIDATES_MAX];
    for (size_t i = 0; i < lines->count; i++) {
        tags[distinct.count] = uk_user_tag(lines->users[i], engine, level);
        if (position_of(tags[distinct.count], tags, distinct.count) == distinct.count)
            distinct.users[distinct.count++] = lines->users[i];
    }
    uint64_t subject = subject_of(lines->users[0]->is.name, engine, level);
    choice *c = find(subject);
    if (distinct.count < 2 || (!c && !(c = add(subject))))
        return lines->users[0];
    uk_queue_touch(&by_use, &c->place);

    size_t at = position_of(c->tag, tags, distinct.count);
    if (at == distinct.count)
        at = 0;
    else if (c->gives_way_at && host_milliseconds() >= c->gives_way_at)
        at = (at + 1) % distinct.count;
    if (c->tag != tags[at])
        c->gives_way_at = 0;
    c->tag = tags[at];
    *turn = (host_line_turn){subject, c->tag, distinct.count};
    return distinct.users[at];
}

void host_lines_await(const host_line_turn *turn, uint64_t deadline, bool has_answered)
{
    choice *c = turn->count ? find(turn->subject) : NULL;
    if (c && !c->gives_way_at && (has_answered || c->has_worked))
        c->gives_way_at = deadline;
}

/* With several requests in flight, the first Report moves us on, and the others are old news. */
size_t host_lines_refused(const host_line_turn *turn)
{
    choice *c = find(turn->subject);
    if (c && c->tag == turn->tag && c->gives_way_at != AT_ONCE) {
        c->gives_way_at = AT_ONCE;
        c->refusals++;
    }
    return c ? c->refusals : turn->count;
}

void host_lines_worked(const uk_user *line, uk_span engine, uk_level level)
{
    choice *c = find(subject_of(line->is.name, engine, level));
    if (c)
        *c = (choice){c->place, uk_user_tag(line, engine, level), .has_worked = true};
}
