/*
 * A hash table of a known-engines file's entries, saved beside it as FILE.index. With it a
 * short-lived program reads one bucket, and still knows that every line of the file is sound.
 *
 * It is only a cache. It counts for one stamp of the file, each part has a checksum, and it
 * is read rather than mapped: whatever happens to it, the worst is that the text is read again.
 */
#ifndef UK_KNOWN_INDEX_H
#define UK_KNOWN_INDEX_H

#include "disk.h"
#include "lines.h"

typedef struct {
    uint64_t magic;
    uk_stamp stamp;
    /* It covers this much of the text, which ends with a line. The rest was learnt since. */
    uint64_t text_len;
    uint64_t line_count;
    uint64_t bucket_count;
    uint64_t records_len;
    uint64_t seed; /* of the checksums, so that parts of two indexes never pass as one */
    uint64_t checksum;
} uk_index_header;

/* Starts zeroed, which covers no text. */
typedef struct {
    uk_index_header header;
    /* Of an index that was opened, these two are filled in as buckets are asked for. */
    struct uk_index_bucket *buckets;
    uint8_t *records;
} uk_index;

void uk_index_clear(uk_index *index);

/* From the records of the first `text_len` octets. False without memory. */
bool uk_index_build(uk_index *index, const uk_known_records *records, uk_stamp stamp,
                    size_t text_len, uint32_t line_count);

/* In the rest, `path` is the index's and `text` the status of the file that it serves. */

/* Saves one that was built, if it can. */
void uk_index_save(const uk_index *index, const char *path, const struct stat *text);

/* False unless there is a sound one for this stamp, which only the file's writers can write. */
bool uk_index_open(uk_index *index, const char *path, const struct stat *text);

/* Carries the saved index over to the file as it is after we have added a line. */
void uk_index_restamp(const char *path, const struct stat *text, uk_stamp after);

/* The records among which this address's are. If the saved index has changed: false; clear it. */
bool uk_index_find(uk_index *index, const char *path, const struct stat *text,
                   const uint8_t ip[UK_IP_LEN], uk_span *records);

#endif
