/* A rate limit for one kind of log line, in which each sender has its own allowance. */
#ifndef HOST_LOG_LIMIT_H
#define HOST_LOG_LIMIT_H

#include "usm/store/user.h"

enum { HOST_LOG_WINDOW = 30, HOST_LOG_LINES_PER_SENDER = 10, HOST_LOG_SENDERS = 64 };

/* Starts zeroed. */
typedef struct {
    uint32_t window_start;
    size_t sender_count;
    struct {
        char address[UK_ADDRESS_SIZE];
        unsigned lines;
    } senders[HOST_LOG_SENDERS];
    uint64_t held_back; /* the caller resets it */
} host_log_limit;

/* `now` counts seconds. */
bool host_log_limit_allows(host_log_limit *limit, const char *address, uint32_t now);

#endif
