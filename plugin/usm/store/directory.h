/* Users, found by name and engine. */
#ifndef UK_DIRECTORY_H
#define UK_DIRECTORY_H

#include "user.h"

/* Each user of a name costs a MAC on every message that claims it. */
enum { UK_NAMESAKES_MAX = 8, UK_CANDIDATES_MAX = 2 * UK_NAMESAKES_MAX };

/* The users who may have sent a message, in the order to try them. */
typedef struct {
    size_t count;
    uk_user *users[UK_CANDIDATES_MAX];
} uk_candidates;

/* Starts zeroed. Owns its users. */
typedef struct {
    uk_table table;
    uint64_t newest; /* the serial of the user added last */
} uk_directory;

/* Takes the user, unless memory or UK_NAMESAKES_MAX for its name and engine is used up. */
bool uk_directory_add(uk_directory *directory, uk_user *user);

/* Appends the users defined for exactly this engine; an empty one means "for any engine". */
void uk_directory_find(const uk_directory *directory, uk_span name, uk_span engine,
                       uk_candidates *found);

/* Appends the users for this engine, then those for any engine. */
void uk_directory_match(const uk_directory *directory, uk_span name, uk_span engine,
                        uk_candidates *found);

/* Visits every user, and frees each for which `visit` returns true. */
typedef bool uk_user_visitor(uk_user *user, void *context);
void uk_directory_sweep(uk_directory *directory, uk_user_visitor *visit, void *context);

void uk_directory_drop(uk_directory *directory, uk_user *user);
void uk_directory_clear(uk_directory *directory);

#endif
