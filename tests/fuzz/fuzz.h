/* What every libFuzzer target needs. */
#ifndef FUZZ_H
#define FUZZ_H

#include "usm/init.h"
#include "usm/base/span.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A promise of the code under test. Breaking one is a finding, just as a crash is. */
#define FUZZ_CHECK(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))

_Noreturn static inline void fuzz_fail(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: not true: %s\n", file, line, condition);
    abort();
}

/* Takes up to `len` octets off the front. */
static inline uk_span fuzz_take(uk_span *in, size_t len)
{
    uk_span taken = {in->data, len < in->len ? len : in->len};
    *in = (uk_span){in->data + taken.len, in->len - taken.len};
    return taken;
}

/* 0 at the end of the input. */
static inline uint8_t fuzz_octet(uk_span *in)
{
    uk_span taken = fuzz_take(in, 1);
    return taken.len ? taken.data[0] : 0;
}

/* Takes all up to the next "CUT!". Unlike a length, that survives insertions and deletions. */
static inline uk_span fuzz_record(uk_span *in)
{
    const uint8_t *mark = memmem(in->data, in->len, "CUT!", 4);
    uk_span record = fuzz_take(in, mark ? (size_t)(mark - in->data) : in->len);
    fuzz_take(in, 4);
    return record;
}

/* A heap copy with `spare` zeros behind it, so that ASan sees any read past those. */
static inline uint8_t *fuzz_copy(uk_span octets, size_t spare)
{
    /* NOLINTNEXTLINE(clang-analyzer-optin.portability.UnixAPI): ASan guards 0 octets too */
    uint8_t *copy = calloc(1, octets.len + spare);
    FUZZ_CHECK(copy);
    uk_span_copy(copy, octets);
    return copy;
}

/* Whether text can stand between double quotes in a log line. */
static inline bool fuzz_is_plain(const char *text)
{
    while (*text >= ' ' && *text <= '~' && *text != '"')
        text++;
    return !*text;
}

#endif
