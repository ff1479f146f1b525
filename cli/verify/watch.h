/* What shows without any secret, by comparing a message with those before it. */
#ifndef VF_WATCH_H
#define VF_WATCH_H

#include "base/map.h"
#include "finding.h"

enum { VF_WATCHED_ENGINES_MAX = 65536, VF_REQUESTS = 1024 };

/* Starts zeroed. */
typedef struct {
    cli_map engines;
    uint64_t evictions;
    /* The latest requests by msgID, to tell which Reports were asked for. */
    struct {
        bool is_set;
        bool lacks_engine;
        bool lacks_time;
        bool is_unsigned;
        uint32_t id;
    } requests[VF_REQUESTS];
    char hint[UK_HINT_SIZE];
} vf_watch;

/* Adds the hints on Reports, addresses and clocks. */
void vf_watch_message(vf_watch *watch, vf_finding *finding);

#endif
