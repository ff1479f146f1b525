/* Finds polls that failed, though their keys may be right, and puts them in the summary. */
#ifndef VF_POLLS_H
#define VF_POLLS_H

#include "summary.h"

enum { VF_FLOWS_MAX = 16384, VF_WAITING_MAX = 8, VF_RECENT_IDS = 1024 };

typedef struct {
    uint8_t asker[16];
    uint8_t asked[16];
} vf_flow_name;

typedef struct {
    vf_flow_name flow;
    uint32_t id;
} vf_recent_request;

/* Starts zeroed but for the first two. */
typedef struct {
    vf_summary *summary;
    const cap_time *latest; /* how far the capture has come */
    cli_map flows;
    uint64_t evictions;
    /* By msgID, since a host with several addresses may answer from another. */
    vf_recent_request recent[VF_RECENT_IDS];
} vf_polls;

/* `file` is as for the summary. */
void vf_polls_add(vf_polls *polls, const vf_finding *finding, const char *file);
void vf_polls_add_unreachable(vf_polls *polls, const cap_message *quoted, bool is_port,
                              const char *file);
/* Reports the requests that are still waiting, and frees all memory. */
void vf_polls_finish(vf_polls *polls);

#endif
