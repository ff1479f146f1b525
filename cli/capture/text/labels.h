/* What the words around a dump say about it. */
#ifndef CAP_LABELS_H
#define CAP_LABELS_H

#include "capture/capture.h"

/* Zero stands for what is not said. */
typedef struct {
    size_t len; /* of the datagram */
    uint64_t frame;
    cap_time time;
    cap_endpoint src;
    cap_endpoint dst;
} cap_label;

/*
 * For a line of a log: Net-SNMP's "Sending 64 bytes to UDP: [192.0.2.1]:161->[0.0.0.0]:40000",
 * and addresses with ports that stand around an arrow or after "from" or "to".
 */
cap_label cap_read_label(const char *line);

/* "Node 0: 192.0.2.1:161", above a stream that Wireshark has followed. */
bool cap_read_node(const char *line, cap_endpoint nodes[2]);

/* tshark describes each frame in a record, which may show the same octets several times. */
typedef enum { CAP_NO_MARK, CAP_RECORD_STARTS, CAP_WITHIN_RECORD } cap_mark;

cap_mark cap_read_mark(const char *line);
/* Adds what a line of a record says. */
void cap_read_fields(const char *line, cap_label *label);

#endif
