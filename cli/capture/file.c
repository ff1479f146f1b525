/* Opens an input, and hands it to the reader for its format. */
#include "blocks.h"
#include "text/dump.h"
#include "frames.h"
#include "sniff.h"
#include "wrapping.h"

#include <errno.h>
#include <fcntl.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAGIC_MAX = 12, LINK_HEADER_MAX = 32 };

#define SAY(...) snprintf(error, CAP_ERROR_SIZE, __VA_ARGS__)

typedef struct {
    size_t at;
    const char *magic;
    /* One of the two: a reader, or a name and a command that writes what we can read. */
    void (*read)(cap_source *in, cap_decoder *decoder, cap_progress *progress);
    const char *name;
    const char *converter;
} format;

static const char editcap[] = "editcap -F pcapng FILE -";

static const format formats[] = {
    {0, "\x1f\x8b", NULL, "gzip within gzip", "zcat FILE"},
    {0, "\x0a\x0d\x0d\x0a", cap_read_pcapng, NULL, NULL},
    /* In microseconds, in nanoseconds and as Kuznetzov patched it, in each byte order */
    {0, "\xa1\xb2\xc3\xd4", cap_read_pcap, NULL, NULL},
    {0, "\xd4\xc3\xb2\xa1", cap_read_pcap, NULL, NULL},
    {0, "\xa1\xb2\x3c\x4d", cap_read_pcap, NULL, NULL},
    {0, "\x4d\x3c\xb2\xa1", cap_read_pcap, NULL, NULL},
    {0, "\xa1\xb2\xcd\x34", cap_read_pcap, NULL, NULL},
    {0, "\x34\xcd\xb2\xa1", cap_read_pcap, NULL, NULL},
    {0, "\x28\xb5\x2f\xfd", NULL, "compressed with zstd", "zstd -dc FILE"},
    {0, "\xfd\x37zXZ", NULL, "compressed with xz", "xz -dc FILE"},
    {0, "\x04\x22\x4d\x18", NULL, "compressed with lz4", "lz4 -dc FILE"},
    {0, "\x02\x21\x4c\x18", NULL, "compressed with lz4", "lz4 -dc FILE"},
    {4, "1AY&SY", NULL, "compressed with bzip2", "bzip2 -dc FILE"},
    {0, "PK\x03\x04", NULL, "a zip archive", "unzip -p FILE"},
    {257, "ustar", NULL, "a tar archive", "tar -xOf FILE"},
    {0, "snoop", NULL, "a snoop capture", editcap},
    {0, "GMBU", NULL, "a NetMon (Microsoft Network Monitor) capture", editcap},
    {0, "RTSS", NULL, "a NetMon (Microsoft Network Monitor) capture", editcap},
    {0, "TRSNIFF data", NULL, "a Sniffer capture", editcap},
    {0, "XCP", NULL, "a NetXRay or Sniffer capture", editcap},
};
static const format *const gzip = &formats[0];

static bool is_binary(uk_span start)
{
    for (size_t i = 0; i < start.len; i++)
        if (start.data[i] < '\a' || start.data[i] > '~')
            return true;
    return false;
}

static const format *format_of(uk_span start)
{
    for (const format *f = formats; f < formats + UK_COUNT(formats); f++) {
        uk_span magic = uk_span_of_text(f->magic);
        /* Text may well start with the word "snoop". */
        if (uk_span_equal(cap_first(cap_after(start, f->at), magic.len), magic) &&
            (f->read || is_binary(cap_first(start, f->at + 2 * MAGIC_MAX))))
            return f;
    }
    return NULL;
}

bool cap_is_known_format(uk_span start)
{
    return format_of(start) != NULL;
}

static cap_result conclude(const cap_source *in, const cap_decoder *decoder,
                           const cap_progress *progress, char *error)
{
    unsigned long long next = progress->frames + 1;
    if (!progress->has_header) {
        SAY("%s", in->ended ? "the file is cut short (truncated) in its header" : progress->reason);
    } else if (*progress->reason && !in->ended) {
        SAY("cannot read from frame %llu on: %s", next, progress->reason);
    } else if (decoder->met_strange && !decoder->found_any) {
        SAY("cannot find an IP packet under the link type %s; if that link is encrypted, capture "
            "on the host itself",
            pcap_datalink_val_to_description_or_dlt(decoder->strange_link));
    } else if (*progress->reason) {
        SAY("the file is cut short (truncated) in frame %llu; the frames before it count", next);
        return CAP_CUT_FILE;
    } else {
        return CAP_READ_ALL;
    }
    return CAP_UNREADABLE;
}

static cap_result read_capture(cap_source *in, const format *f, char *error)
{
    cap_progress progress = {0};
    cap_decoder *decoder = cli_zeroed(sizeof *decoder);
    decoder->sink = in->sink;
    f->read(in, decoder, &progress);
    cap_decoder_finish(decoder);
    cap_result result = conclude(in, decoder, &progress, error);
    free(decoder);
    return result;
}

/* Messages end to end, or a single frame, as Wireshark exports them. */
static bool is_raw(uk_span start)
{
    uint64_t size;
    cap_extent packet = cap_find_ip(start, start.len, LINK_HEADER_MAX);
    return cap_is_snmp(start, &size) ||
           (packet.len && packet.at + packet.len == start.len && cap_looks_like_v3(start));
}

static cap_result read_raw(cap_source *in)
{
    cap_blocks *blocks = cap_blocks_new(in->sink, "octet");
    uint64_t position = 0;
    for (uk_span piece; (piece = cap_peek(in, 1)).len; position += piece.len) {
        cap_blocks_add(blocks, piece, position + 1);
        cap_consume(in, piece.len);
    }
    cap_blocks_free(blocks);
    return CAP_READ_ALL;
}

static cap_result read_text(cap_source *in, char *error)
{
    cap_dump *dump = cap_dump_new(in->sink);
    for (uk_span piece; (piece = cap_peek(in, 1)).len && cap_dump_feed(dump, piece);)
        cap_consume(in, piece.len);
    return cap_dump_finish(dump, error) ? CAP_READ_ALL : CAP_UNREADABLE;
}

static cap_result read_any(cap_source *in, char *error)
{
    if (format_of(cap_peek(in, MAGIC_MAX)) == gzip)
        cap_unpack(in);
    uk_span start = cap_peek(in, MAGIC_MAX);
    const format *f = format_of(start);
    if (f && f->read)
        return read_capture(in, f, error);
    if (f)
        SAY("the file is %s; use '%s | usmkit verify ... -'", f->name, f->converter);
    else if (start.len == 0)
        SAY("%s", in->is_cut ? "the gzip data is cut short (truncated)" : "the input is empty");
    else
        return is_raw(start) ? read_raw(in) : read_text(in, error);
    return CAP_UNREADABLE;
}

cap_result cap_read_file(const char *path, cap_sink *sink, char error[CAP_ERROR_SIZE])
{
    bool is_stdin = strcmp(path, "-") == 0;
    int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) != 0) {
        SAY("%s", strerror(errno));
        return CAP_UNREADABLE;
    }
    cap_source in = {
        .fd = fd, .sink = sink, .size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0};
    cap_result result = read_any(&in, error);
    if (in.is_cut && result == CAP_READ_ALL) {
        SAY("the gzip data is cut short (truncated); what came before the cut counts");
        result = CAP_CUT_FILE;
    }
    if (in.failure)
        SAY("%s", in.failure);
    result = in.failure ? CAP_UNREADABLE : in.stopped ? CAP_STOPPED : result;
    cap_source_clear(&in);
    if (!is_stdin)
        close(fd);
    return result;
}
