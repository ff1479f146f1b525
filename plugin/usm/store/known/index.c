#include "index.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* On disk: the header, the buckets, the records. The magic number shows version and byte order. */
static const uint64_t magic = UINT64_C(0x756b696e64657801);

enum { ENTRIES_PER_BUCKET = 8 };

typedef struct uk_index_bucket {
    uint32_t start;
    uint32_t len;
    uint64_t checksum; /* 0 until the bucket is in memory */
} bucket;

/* FNV-1a, never 0. It has to be the same in every process, and guards against accidents only. */
static uint64_t checksum(uint64_t seed, const void *data, size_t len)
{
    uint64_t sum = seed ^ UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < len; i++)
        sum = (sum ^ ((const uint8_t *)data)[i]) * UINT64_C(0x100000001b3);
    return (sum ^ sum >> 32) | UINT64_C(1) << 63;
}

static uint64_t header_checksum(const uk_index_header *header)
{
    return checksum(magic, header, offsetof(uk_index_header, checksum));
}

static uint64_t bucket_checksum(const uk_index *index, size_t number, bucket place)
{
    return checksum(index->header.seed + number, index->records + place.start, place.len);
}

static size_t bucket_of(const uk_index *index, const uint8_t ip[UK_IP_LEN])
{
    return (size_t)(checksum(0, ip, UK_IP_LEN) % index->header.bucket_count);
}

static uint64_t bucket_offset(uint64_t number)
{
    return sizeof(uk_index_header) + number * sizeof(bucket);
}

void uk_index_clear(uk_index *index)
{
    free(index->buckets);
    free(index->records);
    *index = (uk_index){0};
}

static bool allocate(uk_index *index, const uk_index_header *header)
{
    *index = (uk_index){*header, calloc((size_t)header->bucket_count, sizeof(bucket)),
                        malloc((size_t)header->records_len + 1)};
    if (index->buckets && index->records)
        return true;
    uk_index_clear(index);
    return false;
}

/* Counts each record towards its bucket's length, and if `copy` puts it there. */
static void deal(uk_index *index, const uk_known_records *records, bool copy)
{
    uk_span rest = {records->data, records->len};
    uk_known_entry entry;
    for (uk_span record = rest; uk_known_next(&rest, &entry); record = rest) {
        bucket *place = &index->buckets[bucket_of(index, entry.head.ip)];
        record.len -= rest.len;
        if (copy)
            uk_span_copy(index->records + place->start + place->len, record);
        place->len += (uint32_t)record.len;
    }
}

bool uk_index_build(uk_index *index, const uk_known_records *records, uk_stamp stamp,
                    size_t text_len, uint32_t line_count)
{
    uk_index_header header = {
        .magic = magic,
        .stamp = stamp,
        .text_len = text_len,
        .line_count = line_count,
        .bucket_count = records->count / ENTRIES_PER_BUCKET + 1,
        .records_len = records->len,
        .seed = checksum(0, &stamp, sizeof stamp),
    };
    header.checksum = header_checksum(&header);
    if (!allocate(index, &header))
        return false;

    deal(index, records, false);
    uint32_t start = 0;
    for (size_t i = 0; i < header.bucket_count; i++) {
        uint32_t len = index->buckets[i].len;
        index->buckets[i] = (bucket){.start = start};
        start += len;
    }
    deal(index, records, true);
    for (size_t i = 0; i < header.bucket_count; i++)
        index->buckets[i].checksum = bucket_checksum(index, i, index->buckets[i]);
    return true;
}

/* The header goes last, so that a process that is killed leaves nothing that counts. */
void uk_index_save(const uk_index *index, const char *path, const struct stat *text)
{
    const uk_index_header *header = &index->header;
    unlink(path);
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (fd < 0)
        return;
    bool same_group =
        fchown(fd, text->st_uid, text->st_gid) == 0 || fchown(fd, (uid_t)-1, text->st_gid) == 0;
    uk_span buckets = uk_span_of(index->buckets, (size_t)header->bucket_count * sizeof(bucket));
    uk_span records = {index->records, (size_t)header->records_len};
    if (fchmod(fd, (text->st_mode & (same_group ? 0664 : 0604)) | S_IWUSR) != 0 ||
        !uk_disk_write(fd, buckets, bucket_offset(0)) ||
        !uk_disk_write(fd, records, bucket_offset(header->bucket_count)) ||
        !uk_disk_write(fd, uk_span_of(header, sizeof *header), 0))
        unlink(path);
    close(fd);
}

/* In a folder such as /tmp, anyone could have put it there. */
static bool is_trusted(const struct stat *index, const struct stat *text)
{
    bool group_may_write = index->st_gid == text->st_gid && text->st_mode & S_IWGRP;
    return S_ISREG(index->st_mode) && !(index->st_mode & S_IWOTH) &&
           (group_may_write ||
            (!(index->st_mode & S_IWGRP) &&
             (index->st_uid == 0 || index->st_uid == text->st_uid || index->st_uid == geteuid())));
}

static int open_trusted(const char *path, int mode, const struct stat *text, struct stat *status)
{
    int fd = open(path, mode | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (fd < 0 || (fstat(fd, status) == 0 && is_trusted(status, text)))
        return fd;
    close(fd);
    return -1;
}

static bool read_header(int fd, const struct stat *status, const struct stat *text,
                        uk_index_header *header)
{
    uint64_t size = (uint64_t)status->st_size;
    return uk_disk_read(fd, header, sizeof *header, 0) && header->magic == magic &&
           header->checksum == header_checksum(header) &&
           uk_stamp_equal(header->stamp, uk_stamp_of(text)) &&
           header->text_len <= header->stamp.size && size < INT32_MAX &&
           header->bucket_count - 1 < size && header->records_len < size &&
           bucket_offset(header->bucket_count) + header->records_len == size;
}

bool uk_index_open(uk_index *index, const char *path, const struct stat *text)
{
    struct stat status;
    uk_index_header header;
    int fd = open_trusted(path, O_RDONLY, text, &status);
    if (fd < 0)
        return false;
    bool sound = read_header(fd, &status, text, &header);
    close(fd);
    return sound && allocate(index, &header);
}

void uk_index_restamp(const char *path, const struct stat *text, uk_stamp after)
{
    struct stat status;
    uk_index_header header;
    int fd = open_trusted(path, O_RDWR, text, &status);
    if (fd < 0)
        return;
    if (read_header(fd, &status, text, &header)) {
        header.stamp = after;
        header.checksum = header_checksum(&header);
        uk_disk_write(fd, uk_span_of(&header, sizeof header), 0);
    }
    close(fd);
}

static bool fetch(uk_index *index, const char *path, const struct stat *text, size_t number)
{
    const uk_index_header *header = &index->header;
    struct stat status;
    bucket place;
    int fd = open_trusted(path, O_RDONLY, text, &status);
    if (fd < 0)
        return false;
    bool sound = uk_disk_read(fd, &place, sizeof place, bucket_offset(number)) &&
                 (uint64_t)place.start + place.len <= header->records_len &&
                 uk_disk_read(fd, index->records + place.start, place.len,
                              bucket_offset(header->bucket_count) + place.start) &&
                 place.checksum == bucket_checksum(index, number, place);
    close(fd);
    if (sound)
        index->buckets[number] = place;
    return sound;
}

bool uk_index_find(uk_index *index, const char *path, const struct stat *text,
                   const uint8_t ip[UK_IP_LEN], uk_span *records)
{
    *records = (uk_span){NULL, 0};
    if (!index->buckets)
        return true;
    size_t number = bucket_of(index, ip);
    if (!index->buckets[number].checksum && !fetch(index, path, text, number))
        return false;
    *records = (uk_span){index->records + index->buckets[number].start, index->buckets[number].len};
    return true;
}
