/* A read-only view of octets that someone else owns. */
#ifndef UK_SPAN_H
#define UK_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define UK_COUNT(array) (sizeof(array) / sizeof((array)[0]))

typedef struct {
    const uint8_t *data;
    size_t len;
} uk_span;

static inline uk_span uk_span_of(const void *data, size_t len)
{
    return (uk_span){data, data ? len : 0};
}

static inline uk_span uk_span_of_text(const char *text)
{
    return uk_span_of(text, text ? strlen(text) : 0);
}

/* Not for secrets: see hc_equal(). */
static inline bool uk_span_equal(uk_span a, uk_span b)
{
    return a.len == b.len && (a.len == 0 || memcmp(a.data, b.data, a.len) == 0);
}

/* The order of a table's index: the shorter first, and then by octets. */
static inline int uk_span_compare(uk_span a, uk_span b)
{
    if (a.len != b.len)
        return a.len < b.len ? -1 : 1;
    return a.len ? memcmp(a.data, b.data, a.len) : 0;
}

/* Copies to `out`, which may overlap, and returns the end of the copy. */
static inline uint8_t *uk_span_copy(uint8_t *out, uk_span from)
{
    if (from.len)
        memmove(out, from.data, from.len);
    return out + from.len;
}

#endif
