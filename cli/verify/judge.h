/* Gives each message its verdict, with the code that judges it in the daemons. */
#ifndef VF_JUDGE_H
#define VF_JUDGE_H

#include "trial_hint.h"
#include "finding.h"

/* Keys are kept for this many pairs of user and engine; others are derived again when needed. */
enum { VF_KEYED_PAIRS_MAX = 32768 };

/* Large. Starts zeroed but for doctor.store. */
typedef struct {
    cli_map pairs;
    uint64_t evictions;
    char hint[UK_HINT_SIZE];
    vf_doctor doctor;
} vf_judge;

void vf_judge_message(vf_judge *judge, const cap_message *captured, vf_finding *finding);
/* Wipes every key. */
void vf_judge_clear(vf_judge *judge);

#endif
