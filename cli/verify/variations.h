/* The mistakes that `usmkit verify` can recognise. None brings in a secret that was not given. */
#ifndef VF_VARIATIONS_H
#define VF_VARIATIONS_H

#include "trial_hint.h"

/* Changed credentials, and the words for the change. Holds secrets. */
typedef struct {
    uk_user_line line;
    char hint[UK_HINT_SIZE];
} vf_variation;

size_t vf_variation_count(bool is_about_privacy);

/*
 * Makes variation `number` of the line that `out` starts with. False if it does not
 * apply to these credentials or could not explain this message.
 */
bool vf_vary(vf_doctor *doctor, const uk_message *msg, bool is_about_privacy, size_t number,
             vf_variation *out);

#endif
