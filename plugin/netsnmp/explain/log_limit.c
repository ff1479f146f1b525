#include "log_limit.h"

#include <stdio.h>

bool host_log_limit_allows(host_log_limit *limit, const char *address, uint32_t now)
{
    if (limit->sender_count == 0 || now - limit->window_start >= HOST_LOG_WINDOW) {
        limit->window_start = now;
        limit->sender_count = 0;
    }

    size_t i = 0;
    while (i < limit->sender_count && strcmp(limit->senders[i].address, address) != 0)
        i++;
    if (i == limit->sender_count && i < HOST_LOG_SENDERS) {
        snprintf(limit->senders[i].address, UK_ADDRESS_SIZE, "%s", address);
        limit->senders[i].lines = 0;
        limit->sender_count++;
    }

    if (i == HOST_LOG_SENDERS || limit->senders[i].lines == HOST_LOG_LINES_PER_SENDER) {
        limit->held_back++;
        return false;
    }
    limit->senders[i].lines++;
    return true;
}
