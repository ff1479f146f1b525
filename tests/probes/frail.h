/* Makes calls to a function fail on demand. The program is linked with --wrap=NAME for each. */
#ifndef FRAIL_H
#define FRAIL_H

#include <stdbool.h>
#include <stddef.h>

/* The program decides. */
bool frail_fails(const char *function);

/* Stands for any pointer, so that no library's header is needed. */
typedef void *ptr;

#define FRAIL(type, name, failure, parameters, arguments)                \
    type __real_##name parameters;                                       \
    type __wrap_##name parameters;                                       \
    type __wrap_##name parameters                                        \
    {                                                                    \
        return frail_fails(#name) ? (failure) : __real_##name arguments; \
    }

#endif
