/*
 * Which engine IDs belong at which address: a text file that people edit, and that any number
 * of processes add to. Calls on one uk_known must not overlap.
 */
#ifndef UK_KNOWN_ENGINES_H
#define UK_KNOWN_ENGINES_H

#include "known/file.h"

typedef struct uk_known uk_known;

typedef enum {
    UK_KNOWN_MATCH,
    UK_KNOWN_UNLISTED,
    UK_KNOWN_MISMATCH, /* the address is listed, but not with this engine */
    UK_KNOWN_UNUSABLE, /* the file is unreadable or garbled: refuse */
} uk_known_verdict;

typedef struct {
    uk_known_verdict verdict;
    /* What was asked. */
    uk_address address;
    uk_span engine;
    /* On a mismatch, the address's first line; 0 if that could not be written. */
    uint32_t line;
    uint8_t listed[UK_ENGINE_MAX];
    size_t listed_len;
    /* Why the file is unusable, or why uk_known_learn() left the address unlisted. */
    uk_known_fault fault;
} uk_known_finding;

/* Touches no file yet. NULL without memory. */
uk_known *uk_known_new(const char *path);

/*
 * The process's one uk_known for this path, which reads the file at the first call. It outlasts
 * uk_known_free(), so that no reload makes a program forget a file that has gone since.
 */
uk_known *uk_known_shared(const char *path);

void uk_known_free(uk_known *known);
const char *uk_known_path(const uk_known *known);

/*
 * Judges by the file as it is now, or as it was last read if it is gone. Port 0 stands for any, as
 * a trap comes from no set port. An address that is not IP is never listed. Returns
 * `finding->verdict`.
 */
uk_known_verdict uk_known_look_up(uk_known *known, const uk_address *address, uk_span engine,
                                  uk_known_finding *finding);

/*
 * The same, but adds an unlisted address, which is then a match. Call it only for an authentic
 * answer. If the line cannot be written the address stays unlisted, `fault` says why, and this
 * uk_known alone holds the address to that engine.
 */
uk_known_verdict uk_known_learn(uk_known *known, const uk_address *address, uk_span engine,
                                uk_known_finding *finding);

/* Reads every line and writes nothing. `problem` is NULL for a sound file, or a missing one. */
uk_known_fault uk_known_check(const char *path);

/*
 * Says what is wrong and what would mend it, in plain ASCII without a double quote. For an
 * unlisted address without a fault, that is the line to add. Returns `out`.
 */
const char *uk_known_hint(const uk_known *known, const uk_known_finding *finding, char *out,
                          size_t size);

/*
 * After a finding that let a message pass: writes what the log should say about the file, the
 * first time only. A missing file is no news to a program that `learns`, as it makes one.
 */
void uk_known_notice(uk_known *known, const uk_known_finding *finding, bool learns, char *out,
                     size_t size);

#endif
