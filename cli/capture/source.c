#include "source.h"

#include "base/memory.h"
#include "sniff.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

enum { WAIT_MS = 200, GZIP_ONLY = 16 };

struct cap_gzip {
    z_stream stream;
    bool is_between_members;
    uint8_t *packed;
};

static bool may_go_on(cap_source *in)
{
    cap_sink *sink = in->sink;
    if (!in->ended && sink->on_progress &&
        !sink->on_progress(in->position, in->size, sink->context))
        in->stopped = in->ended = true;
    return !in->ended;
}

static size_t read_file(cap_source *in, void *out, size_t size)
{
    while (may_go_on(in)) {
        if (!in->size && poll(&(struct pollfd){in->fd, POLLIN, 0}, 1, WAIT_MS) <= 0)
            continue;
        ssize_t count = read(in->fd, out, size);
        if (count > 0) {
            in->position += (uint64_t)count;
            return (size_t)count;
        }
        if (count < 0 && errno != EINTR && errno != EAGAIN)
            in->failure = strerror(errno);
        in->ended = count == 0 || in->failure;
    }
    return 0;
}

/* Joined gzip files are one, and zeros may pad the last. */
static void inflate_some(cap_source *in, struct cap_gzip *gzip)
{
    z_stream *stream = &gzip->stream;
    for (; gzip->is_between_members && stream->avail_in && !*stream->next_in; stream->avail_in--)
        stream->next_in++;
    if (gzip->is_between_members && !stream->avail_in)
        return;
    int status = inflate(stream, Z_NO_FLUSH);
    gzip->is_between_members = status == Z_STREAM_END;
    if (gzip->is_between_members)
        status = inflateReset(stream);
    if (status != Z_OK && status != Z_BUF_ERROR) {
        in->failure = "the gzip data is damaged; copy the file again, as binary";
        in->ended = true;
    }
}

static size_t read_packed(cap_source *in, void *out, size_t size)
{
    struct cap_gzip *gzip = in->gzip;
    z_stream *stream = &gzip->stream;
    size = size < CAP_READ_SIZE ? size : CAP_READ_SIZE;
    stream->next_out = out;
    stream->avail_out = (uInt)size;
    while (stream->avail_out == size && may_go_on(in)) {
        inflate_some(in, gzip);
        if (stream->avail_out == size && !stream->avail_in && !in->ended) {
            stream->next_in = gzip->packed;
            stream->avail_in = (uInt)read_file(in, gzip->packed, CAP_READ_SIZE);
            in->is_cut = in->ended && !gzip->is_between_members;
        }
    }
    return size - stream->avail_out;
}

static size_t read_more(cap_source *in, void *out, size_t size)
{
    return in->gzip ? read_packed(in, out, size) : read_file(in, out, size);
}

/* Puts what is ahead where it ends on a cache line, with room for whole reads up to `count`. */
static uint8_t *make_room(cap_source *in, size_t count)
{
    uint8_t *old = in->buffer;
    size_t needed = (count / CAP_ALIGNMENT + 2) * CAP_ALIGNMENT + CAP_READ_SIZE;
    if (needed > in->capacity) {
        in->capacity = needed;
        in->buffer = cli_need(aligned_alloc(CAP_ALIGNMENT, needed));
    }
    uint8_t *start = in->buffer + -in->ahead.len % CAP_ALIGNMENT;
    uk_span_copy(start, in->ahead);
    if (old != in->buffer)
        free(old);
    return start;
}

uk_span cap_peek(cap_source *in, size_t count)
{
    if (in->ahead.len >= count || in->ended)
        return in->ahead;
    uint8_t *start = make_room(in, count);
    size_t len = in->ahead.len;
    while (len < count && !in->ended)
        len += read_more(in, start + len, CAP_READ_SIZE);
    return in->ahead = (uk_span){start, len};
}

void cap_consume(cap_source *in, size_t count)
{
    in->ahead = cap_after(in->ahead, count);
}

size_t cap_read(cap_source *in, void *out, size_t size)
{
    uk_span ready = cap_first(in->ahead, size);
    uk_span_copy(out, ready);
    cap_consume(in, ready.len);
    return ready.len ? ready.len : read_more(in, out, size);
}

void cap_unpack(cap_source *in)
{
    struct cap_gzip *gzip = in->gzip = cli_zeroed(sizeof *gzip);
    gzip->packed = in->buffer;
    gzip->stream.next_in = in->buffer + (in->ahead.data - in->buffer);
    gzip->stream.avail_in = (uInt)in->ahead.len;
    cli_need(inflateInit2(&gzip->stream, MAX_WBITS + GZIP_ONLY) == Z_OK ? gzip : NULL);
    in->is_cut = in->ended;
    in->buffer = NULL;
    in->capacity = 0;
    in->ahead = (uk_span){NULL, 0};
}

void cap_source_clear(cap_source *in)
{
    if (in->gzip) {
        inflateEnd(&in->gzip->stream);
        free(in->gzip->packed);
    }
    free(in->gzip);
    free(in->buffer);
}
