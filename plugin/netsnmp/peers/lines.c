#include "lines.h"

/* Discovery has no MAC, so a peer can name any number of engines. */
enum { CHOICES_MAX = 100000 };

/* Nor has a Report, so a long silence outweighs what one has taught us. */
enum { LONG_SILENCE = 8 };

typedef struct {
    uk_queued place;
    uint64_t tag;
    bool is_refused;
    uint64_t answer_due; /* in host_milliseconds(), or 0 if none is awaited */
    /* Since a line last worked. */
    size_t refusals;
    size_t silences;
    bool has_worked;
    bool reports_wrong_digests;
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

/*
 * Where a wrong authentication key draws a Report, silence means a lost packet or a wrong privacy
 * key. Trying another authentication key would only earn a refusal, and use up a retry.
 */
static size_t after_silence(choice *c, const uk_candidates *lines, size_t at, uk_span engine)
{
    if (++c->silences >= LONG_SILENCE)
        c->reports_wrong_digests = false;
    uint64_t auth = uk_user_tag(lines->users[at], engine, UK_AUTH);
    do
        at = (at + 1) % lines->count;
    while (c->reports_wrong_digests && uk_user_tag(lines->users[at], engine, UK_AUTH) != auth);
    return at;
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
    bool is_overdue = c->answer_due && host_milliseconds() >= c->answer_due;
    if (at == distinct.count || c->is_refused || is_overdue) {
        at = at == distinct.count ? 0
             : c->is_refused      ? (at + 1) % distinct.count
                                  : after_silence(c, &distinct, at, engine);
        c->tag = tags[at];
        c->is_refused = false;
        c->answer_due = 0;
    }
    *turn = (host_line_turn){subject, c->tag, distinct.count};
    return distinct.users[at];
}

void host_lines_await(const host_line_turn *turn, uint64_t deadline, bool has_answered)
{
    choice *c = turn->count ? find(turn->subject) : NULL;
    if (c && !c->answer_due && (has_answered || c->has_worked))
        c->answer_due = deadline;
}

/* With several requests in flight, the first Report moves us on, and the others are old news. */
size_t host_lines_refused(const host_line_turn *turn, uk_report report)
{
    choice *c = find(turn->subject);
    if (c && c->tag == turn->tag && !c->is_refused) {
        c->is_refused = true;
        c->reports_wrong_digests |= report == UK_REPORT_WRONG_DIGEST;
        c->refusals++;
    }
    return c ? c->refusals : turn->count;
}

void host_lines_worked(const uk_user *line, uk_span engine, uk_level level)
{
    choice *c = find(subject_of(line->is.name, engine, level));
    if (c)
        *c = (choice){c->place, uk_user_tag(line, engine, level), .has_worked = true,
                      .reports_wrong_digests = c->reports_wrong_digests};
}
