/* The networks from which each user counts: what the usmkitAllow lines add up to. */
#ifndef UK_SOURCES_H
#define UK_SOURCES_H

#include "address.h"
#include "usm/base/table.h"

typedef struct uk_source_list uk_source_list;

/* Starts zeroed, which allows everything. */
typedef struct {
    uk_table users;
    uk_source_list *everyone;
    /* A line could have meant anyone, so nothing is allowed. */
    bool closed;
} uk_sources;

typedef enum {
    UK_SOURCE_ALLOWED,
    UK_SOURCE_OUTSIDE,
    UK_SOURCE_CLOSED, /* by a line that could not be read */
} uk_source_verdict;

/*
 * Reads `USER|* PREFIX...`. Returns NULL, or a fixed sentence on what is wrong; then
 * whoever the line may have meant is allowed from nowhere.
 */
const char *uk_sources_add(uk_sources *sources, const char *text);
void uk_sources_clear(uk_sources *sources);

static inline bool uk_sources_restrict(const uk_sources *sources)
{
    return sources->closed || sources->everyone || sources->users.count > 0;
}

/* What the `*` lines say, and what one user's own lines say. A message must pass both. */
uk_source_verdict uk_sources_judge_any(const uk_sources *sources, const uk_address *from);
uk_source_verdict uk_sources_judge_user(const uk_sources *sources, uk_span name,
                                        const uk_address *from);

/* Visits each list, the one for everyone as "*". One that allows nothing has 0 `networks`. */
typedef void uk_sources_visitor(const char *user, size_t networks, void *context);
void uk_sources_each(const uk_sources *sources, uk_sources_visitor *visit, void *context);

#endif
