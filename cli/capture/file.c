/* Opens an input, and hands it to libpcap or to the reader of hex dumps. */
#include "dump.h"
#include "packet.h"
#include "sniff.h"

#include <errno.h>
#include <fcntl.h>
#include <pcap/pcap.h>
#include <poll.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAGIC_LEN = 4, BUFFER_SIZE = 1 << 17, WAIT_MS = 200 };

#define SAY(...) snprintf(error, CAP_ERROR_SIZE, __VA_ARGS__)

/* A pipe cannot be rewound, so the octets that told the format are kept to be read again. */
typedef struct {
    int fd;
    cap_sink *sink;
    uint64_t position;
    uint64_t size; /* 0 for a pipe */
    bool stopped;
    bool ended;
    int failure;
    uint8_t magic[MAGIC_LEN];
    uk_span unread;
    char buffer[BUFFER_SIZE];
} source;

/* 0 at the end of the input, whatever ended it. */
static size_t read_some(source *in, void *out, size_t size)
{
    cap_sink *sink = in->sink;
    while (!in->ended && !in->failure) {
        if (sink->on_progress && !sink->on_progress(in->position, in->size, sink->context)) {
            in->stopped = in->ended = true;
        } else if (in->size || poll(&(struct pollfd){in->fd, POLLIN, 0}, 1, WAIT_MS) > 0) {
            ssize_t count = read(in->fd, out, size);
            in->ended = count == 0;
            if (count > 0) {
                in->position += (uint64_t)count;
                return (size_t)count;
            }
            if (count < 0 && errno != EINTR && errno != EAGAIN)
                in->failure = errno;
        }
    }
    return 0;
}

static ssize_t read_from_start(void *cookie, char *out, size_t size)
{
    source *in = cookie;
    uk_span again = cap_first(in->unread, size);
    in->unread = cap_after(in->unread, again.len);
    uk_span_copy((uint8_t *)out, again);
    return (ssize_t)(again.len ? again.len : read_some(in, out, size));
}

static bool is_capture(const uint8_t *magic)
{
    /* pcap in microseconds, in nanoseconds and as Kuznetzov patched it, and pcapng */
    static const uint32_t known[] = {0xa1b2c3d4, 0xa1b23c4d, 0xa1b2cd34, 0x0a0d0d0a};
    uint32_t value;
    memcpy(&value, magic, sizeof value);
    for (size_t i = 0; i < UK_COUNT(known); i++)
        if (value == known[i] || __builtin_bswap32(value) == known[i])
            return true;
    return false;
}

static cap_result read_frames(source *in, pcap_t *pcap, char *error)
{
    cap_decoder decoder = {.sink = in->sink};
    cap_frame frame = {.link_type = pcap_datalink(pcap)};
    if (!cap_link_is_known(frame.link_type)) {
        SAY("cannot read the link type %s; capture on an Ethernet, loopback or tunnel interface, "
            "or on 'any'",
            pcap_datalink_val_to_description_or_dlt(frame.link_type));
        return CAP_UNREADABLE;
    }
    struct pcap_pkthdr *header;
    const uint8_t *octets;
    int status;
    while ((status = pcap_next_ex(pcap, &header, &octets)) == 1) {
        frame.number++;
        frame.seconds = (uint32_t)header->ts.tv_sec;
        frame.octets = (uk_span){octets, header->caplen};
        frame.wire_len = header->len;
        cap_decode(&decoder, &frame);
    }
    cap_decoder_finish(&decoder);
    if (status != PCAP_ERROR)
        return CAP_READ_ALL;

    unsigned long long next = frame.number + 1;
    if (in->ended) {
        SAY("the file is cut short (truncated) in frame %llu; the frames before it count", next);
        return CAP_CUT_FILE;
    }
    SAY("cannot read from frame %llu on: %s%s", next, pcap_geterr(pcap),
        strstr(pcap_geterr(pcap), "first interface")
            ? "; libpcap needs interfaces that are alike, so take one at a time with 'tshark -r "
              "FILE -Y frame.interface_id==0 -F pcap -w OUT'"
            : "");
    return CAP_UNREADABLE;
}

static cap_result read_capture(source *in, char *error)
{
    char reason[PCAP_ERRBUF_SIZE];
    FILE *file = cap_need(fopencookie(in, "r", (cookie_io_functions_t){.read = read_from_start}));
    setvbuf(file, in->buffer, _IOFBF, sizeof in->buffer);
    __fsetlocking(file, FSETLOCKING_BYCALLER);
    pcap_t *pcap = pcap_fopen_offline(file, reason);
    if (!pcap) {
        fclose(file);
        SAY("%s", in->ended ? "the file is cut short (truncated) in its header" : reason);
        return CAP_UNREADABLE;
    }
    cap_result result = read_frames(in, pcap, error);
    pcap_close(pcap);
    return result;
}

static cap_result read_text(source *in, char *error)
{
    cap_dump *dump = cap_dump_new(in->sink);
    size_t count;
    do
        count = (size_t)read_from_start(in, in->buffer, sizeof in->buffer);
    while (count && cap_dump_feed(dump, uk_span_of(in->buffer, count)));
    const char *reason = cap_dump_finish(dump);
    if (reason)
        SAY("%s", reason);
    return reason ? CAP_UNREADABLE : CAP_READ_ALL;
}

static cap_result read_any(source *in, char *error)
{
    size_t len = 0;
    for (size_t count = 1; count && len < MAGIC_LEN; len += count)
        count = read_some(in, in->magic + len, MAGIC_LEN - len);
    in->unread = (uk_span){in->magic, len};
    if (is_capture(in->magic))
        return read_capture(in, error);
    if (len == 0)
        SAY("the input is empty");
    else if (memcmp(in->magic, "\x1f\x8b", 2) == 0)
        SAY("the file is compressed; use 'zcat FILE | usmkit verify ... -'");
    else
        return read_text(in, error);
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
    source *in = cap_zeroed(sizeof *in);
    in->fd = fd;
    in->sink = sink;
    in->size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;

    cap_result result = read_any(in, error);
    if (in->failure)
        SAY("%s", strerror(in->failure));
    result = in->failure ? CAP_UNREADABLE : in->stopped ? CAP_STOPPED : result;
    free(in);
    if (!is_stdin)
        close(fd);
    return result;
}
