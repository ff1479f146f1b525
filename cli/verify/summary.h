/* The output for people: counts per user and engine, then each distinct problem once. */
#ifndef VF_SUMMARY_H
#define VF_SUMMARY_H

#include "capture/map.h"
#include "finding.h"

enum { VF_ROWS_MAX = 10000, VF_PROBLEMS_MAX = 1000 };

/* Starts zeroed. */
typedef struct {
    cap_map rows;
    cap_map problems;
    uint64_t totals[VF_VERDICT_COUNT];
    uint64_t messages_unlisted;
    uint64_t problems_unlisted;
} vf_summary;

/* `file` is NULL if there is only one; else it must outlast the summary. */
void vf_summary_add(vf_summary *summary, const vf_finding *finding, const char *file);
void vf_summary_print(const vf_summary *summary, const cap_counts *counts);
void vf_summary_clear(vf_summary *summary);

#endif
