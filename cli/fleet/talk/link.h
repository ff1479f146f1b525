/* One socket to one device, over UDP or TCP. */
#ifndef FL_LINK_H
#define FL_LINK_H

#include "fleet/hosts/address.h"

/* Our msgMaxSize. No answer that we ask for comes near it. */
enum { FL_MESSAGE_MAX = 4096 };

/* Spaces the messages of all links evenly. Starts zeroed but for `per_second`. */
typedef struct {
    unsigned per_second;
    int64_t next;
} fl_pace;

/* Starts zeroed but for the first two. */
typedef struct {
    fl_address address;
    fl_pace *pace;
    /* Whether it carries on when the run is stopped. */
    bool must_finish;
    /* Whether it sends at once. The others then wait the longer, so the pace is kept. */
    bool jumps_queue;
    /* The errno of the last send or receive, or 0. */
    int error;

    bool is_open;
    int fd;
    size_t filled; /* of a TCP stream */
    size_t taken;
    uint8_t in[FL_MESSAGE_MAX];
} fl_link;

/* Waits for its turn, and connects if need be. `timeout` is in microseconds. */
bool fl_link_send(fl_link *link, uk_span message, int64_t timeout);

/* The message lasts until the next call. False at the deadline, on an error, or when stopped. */
bool fl_link_receive(fl_link *link, int64_t deadline, uk_span *message);

/* Lets the time pass, as when a device that is restarting has refused a message at once. */
void fl_link_rest(const fl_link *link, int64_t deadline);

bool fl_link_is_stopped(const fl_link *link);
void fl_link_close(fl_link *link);

#endif
