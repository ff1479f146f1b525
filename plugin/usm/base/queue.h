/* Caller-owned nodes of a uk_table in the order of their last use, so that a table can be capped.
 */
#ifndef UK_QUEUE_H
#define UK_QUEUE_H

#include "table.h"

/* The first member of whatever is stored. */
typedef struct uk_queued {
    uk_node node;
    struct uk_queued *older;
    struct uk_queued *newer;
} uk_queued;

/* Starts zeroed. */
typedef struct {
    uk_queued *oldest;
    uk_queued *newest;
} uk_queue;

static inline void uk_queue_join(uk_queue *queue, uk_queued *item)
{
    item->older = queue->newest;
    item->newer = NULL;
    *(queue->newest ? &queue->newest->newer : &queue->oldest) = item;
    queue->newest = item;
}

static inline void uk_queue_leave(uk_queue *queue, const uk_queued *item)
{
    *(item == queue->oldest ? &queue->oldest : &item->older->newer) = item->newer;
    *(item == queue->newest ? &queue->newest : &item->newer->older) = item->older;
}

static inline void uk_queue_touch(uk_queue *queue, uk_queued *item)
{
    uk_queue_leave(queue, item);
    uk_queue_join(queue, item);
}

#endif
