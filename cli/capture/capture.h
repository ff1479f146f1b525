/* Finds the SNMPv3 messages in a capture file or a hex dump. Call uk_init() first. */
#ifndef CAP_CAPTURE_H
#define CAP_CAPTURE_H

#include "usm/base/span.h"

#include <sys/stat.h>

/* Has no padding, so that it can be compared and hashed as octets. */
typedef struct {
    uint8_t address[16];
    uint16_t port;
    uint16_t ip_version; /* 4, 6, or 0 if the input does not say */
} cap_endpoint;

enum { CAP_ENDPOINT_SIZE = 56 };

/* "192.0.2.1", "2001:db8::1" or "". Both return `out`. */
char *cap_address_text(const cap_endpoint *endpoint, char out[CAP_ENDPOINT_SIZE]);
/* "192.0.2.1:161", "[2001:db8::1]:161" or "". */
char *cap_endpoint_text(const cap_endpoint *endpoint, char out[CAP_ENDPOINT_SIZE]);

/* Why only the start of a message is at hand. */
typedef enum {
    CAP_WHOLE,
    CAP_SNAPPED,
    CAP_LOST_FRAGMENT,
    CAP_LOST_SEGMENT,
    CAP_STREAM_ENDED,
    CAP_DUMP_ENDED,
    CAP_OVER_LIMIT,
} cap_loss;

/* Since 1970. All zero if the input does not say. */
typedef struct {
    int64_t seconds;
    uint32_t nanoseconds;
    bool is_known;
} cap_time;

typedef struct {
    uint64_t number;
    cap_time time;
    int link_type; /* libpcap's DLT_ value */
    uk_span octets;
    size_t wire_len;
    bool is_from_text;
} cap_frame;

typedef struct {
    uint64_t frame; /* from 1: the frame that completed the message */
    cap_time time;  /* of that frame */
    cap_endpoint src;
    cap_endpoint dst;
    uk_span octets; /* valid during the call */
    cap_loss truncated;
} cap_message;

typedef struct {
    uint64_t frames;
    uint64_t messages;  /* SNMPv3 */
    uint64_t community; /* SNMPv1 and SNMPv2c */
    uint64_t other;     /* packets that are not SNMP */
    uint64_t snapped;   /* of those, the ones cut too short to tell */
    uint64_t holes;     /* places where an SNMP stream lacks octets */
    uint64_t over_limit;
    uint64_t unread; /* places that look like SNMPv3, but gave no message */
} cap_counts;

/* Where messages go. Starts zeroed but for the calls and their context. */
typedef struct {
    void (*on_message)(const cap_message *message, void *context);
    /* The others may be NULL. `unit` is "frame", "line" or "octet". */
    void (*on_unread)(const char *unit, uint64_t number, void *context);
    /* For an ICMP error that says so. `quoted` is the start of the datagram that it is about. */
    void (*on_unreachable)(const cap_message *quoted, bool is_port, void *context);
    /* After the frame's messages. `ip` is its outermost IP packet, or empty. */
    void (*on_frame)(const cap_frame *frame, uk_span ip, void *context);
    /* Called before each read and while waiting; false stops the reading. */
    bool (*on_progress)(uint64_t octets_read, uint64_t file_size, void *context);
    void *context;
    cap_counts counts;
    cap_time latest; /* of the last frame */
} cap_sink;

typedef enum {
    CAP_READ_ALL,
    CAP_STOPPED,    /* by on_progress */
    CAP_CUT_FILE,   /* it ends within a frame */
    CAP_UNREADABLE, /* from the start, or from some frame on */
} cap_result;

static inline bool cap_is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

enum { CAP_ERROR_SIZE = 512 };

/*
 * Reads pcap, pcapng, message octets or text, plain or in gzip; "-" is standard input. Whatever
 * the result, all that could be read has reached the sink. The last two results fill in `error`.
 */
cap_result cap_read_file(const char *path, cap_sink *sink, char error[CAP_ERROR_SIZE]);

/* Whether a file that starts so is a capture or an archive, be it one that we can read or not. */
bool cap_is_known_format(uk_span start);

#endif
