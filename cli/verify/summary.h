/* The output for people: counts per user and engine, then each distinct problem once. */
#ifndef VF_SUMMARY_H
#define VF_SUMMARY_H

#include "base/map.h"
#include "finding.h"

enum { VF_ROWS_MAX = 10000, VF_PROBLEMS_MAX = 1000, VF_POLL_HINT_SIZE = 2 * UK_HINT_SIZE };

/* Starts zeroed. */
typedef struct {
    cli_map rows;
    cli_map problems;
    cli_map polls; /* apart, so that dead agents cannot crowd out the other problems */
    uint64_t totals[VF_VERDICT_COUNT];
    uint64_t messages_unlisted;
    uint64_t problems_unlisted;
    uint64_t polls_unlisted;
} vf_summary;

/* `file` is NULL if there is only one; else it must outlast the summary. */
void vf_summary_add(vf_summary *summary, const vf_finding *finding, const char *file);

typedef struct {
    const char *title; /* must outlast the summary */
    const char *hint;
    const uk_message *names; /* its user and engine */
    const cap_message *where;
    const char *file;
} vf_problem;

void vf_summary_add_poll(vf_summary *summary, const vf_problem *found, uint64_t count);

/* `is_partial` if some input could not be read. */
void vf_summary_print(const vf_summary *summary, const cap_counts *counts, bool is_partial);
void vf_summary_clear(vf_summary *summary);

#endif
