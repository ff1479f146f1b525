/* Which way to try next. */
#ifndef FL_CHOICE_H
#define FL_CHOICE_H

#include "way.h"

enum { FL_WINNERS_MAX = 64 };

/* What has worked on other devices. Starts zeroed. */
typedef struct {
    size_t count;
    struct {
        uk_user_view is; /* its secrets are known by where they are kept */
        size_t wins;
    } winners[FL_WINNERS_MAX];
} fl_memory;

void fl_remember(fl_memory *memory, const fl_way *way);
bool fl_has_won(const fl_memory *memory, const fl_way *way);

typedef struct {
    const fl_memory *memory;
    unsigned retries;
    unsigned failures_left;
    /* The device reports a wrong key, so its silence is more likely a lost message. */
    bool is_outspoken;
} fl_outlook;

/* NULL if none is left. */
fl_way *fl_choose(const fl_ways *ways, const fl_outlook *outlook);

/* Whether some user or protocol that could still fit has not been tried at all. */
bool fl_has_untried(const fl_ways *ways);

/* Whether the device has left it unanswered, and has shown nothing else that rules it out. */
bool fl_is_unanswered(const fl_way *way);
/* Whether it was given so, and has retries left. Until they are spent, its silence is no sign. */
bool fl_is_owed_a_try(const fl_way *way, unsigned retries);

static inline bool fl_key_is_known(const fl_way *way)
{
    return way->key >= FL_KEY_LIKELY;
}

#endif
