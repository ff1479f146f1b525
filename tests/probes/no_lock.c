/* Linked into a copy of the module with ld's --wrap, takes its lock away. */
#include "frail.h"

bool frail_fails(const char *function)
{
    return function != NULL;
}

FRAIL(int, pthread_mutex_lock, 0, (ptr mutex), (mutex))
FRAIL(int, pthread_mutex_unlock, 0, (ptr mutex), (mutex))
