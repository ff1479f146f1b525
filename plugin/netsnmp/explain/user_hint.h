/* What the state of a user adds to the hint on a refused message. */
#ifndef HOST_USER_HINT_H
#define HOST_USER_HINT_H

#include "usm/message_hint.h"

typedef enum {
    HOST_STANDING_PLAIN, /* nothing to add */
    HOST_STANDING_HIDDEN,
    HOST_STANDING_IGNORED,
    HOST_STANDING_INACTIVE,
    HOST_STANDING_ALTERED,
    HOST_STANDING_FOR_CLIENTS,
    HOST_STANDING_ELSEWHERE,
} host_user_standing;

typedef struct {
    host_user_standing standing;
    /* HIDDEN: the places of the saved user, and of the line that it hides. */
    const char *saved;
    const char *line;
    /* ELSEWHERE: the engine under which the name exists. */
    uk_span engine;
} host_user_facts;

void host_amend_hint(const host_user_facts *facts, const uk_outcome *outcome,
                     char hint[UK_HINT_SIZE]);

#endif
