#include "link.h"

#include "pool.h"
#include "usm/base/ber.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

bool fl_link_is_stopped(const fl_link *link)
{
    return fl_is_stopped() && !link->must_finish;
}

void fl_link_rest(const fl_link *link, int64_t deadline)
{
    if (deadline > fl_now())
        fl_wait(-1, 0, deadline, !link->must_finish);
}

void fl_link_close(fl_link *link)
{
    if (link->is_open)
        close(link->fd);
    link->is_open = false;
    link->filled = link->taken = 0;
}

/* The next send starts on a new socket, which also clears the queue of ICMP errors. */
static bool fail(fl_link *link, int error)
{
    link->error = error;
    fl_link_close(link);
    return false;
}

static socklen_t size_of(const fl_address *address)
{
    return address->any.sa_family == AF_INET6 ? sizeof address->v6 : sizeof address->v4;
}

static bool connect_stream(fl_link *link, int64_t deadline)
{
    int error = 0;
    socklen_t len = sizeof error;
    if (connect(link->fd, &link->address.any, size_of(&link->address)) && errno != EINPROGRESS)
        return fail(link, errno);
    if (!fl_wait(link->fd, POLLOUT, deadline, !link->must_finish))
        return fail(link, ETIMEDOUT);
    getsockopt(link->fd, SOL_SOCKET, SO_ERROR, &error, &len);
    return !error || fail(link, error);
}

static bool open_socket(fl_link *link, int64_t timeout)
{
    static const int on = 1;
    bool is_v6 = link->address.any.sa_family == AF_INET6;
    int type = link->address.is_tcp ? SOCK_STREAM : SOCK_DGRAM;
    link->fd = socket(link->address.any.sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    link->is_open = link->fd >= 0;
    if (!link->is_open)
        return fail(link, errno);
    if (link->address.is_tcp)
        return connect_stream(link, fl_now() + timeout);
    /* Not connected, as routers answer from other addresses, but told of a closed port. */
    setsockopt(link->fd, is_v6 ? IPPROTO_IPV6 : IPPROTO_IP, is_v6 ? IPV6_RECVERR : IP_RECVERR, &on,
               sizeof on);
    return true;
}

static void wait_for_turn(const fl_link *link)
{
    fl_pace *pace = link->pace;
    int64_t turn = pace->next > fl_now() ? pace->next : fl_now();
    pace->next = turn + FL_SECOND / pace->per_second;
    if (!link->jumps_queue)
        fl_link_rest(link, turn);
}

bool fl_link_send(fl_link *link, uk_span message, int64_t timeout)
{
    const fl_address *to = &link->address;
    link->error = 0;
    wait_for_turn(link);
    if (fl_link_is_stopped(link) || (!link->is_open && !open_socket(link, timeout)))
        return false;
    ssize_t sent = to->is_tcp
                       ? send(link->fd, message.data, message.len, MSG_NOSIGNAL)
                       : sendto(link->fd, message.data, message.len, 0, &to->any, size_of(to));
    return sent == (ssize_t)message.len || fail(link, sent < 0 ? errno : ENOBUFS);
}

/* RFC 3430: on a stream, a message ends where its BER says. */
static bool take_from_stream(fl_link *link, uk_span *message)
{
    uk_span rest = {link->in, link->filled};
    uk_span content;
    uint8_t tag;
    if (!uk_ber_read_any(&rest, &tag, &content))
        return false;
    link->taken = link->filled - rest.len;
    *message = (uk_span){link->in, link->taken};
    return true;
}

bool fl_link_receive(fl_link *link, int64_t deadline, uk_span *message)
{
    link->filled -= link->taken;
    memmove(link->in, link->in + link->taken, link->filled);
    link->taken = 0;
    while (!take_from_stream(link, message)) {
        if (link->filled && (link->in[0] != UK_BER_SEQUENCE || link->filled == sizeof link->in))
            return fail(link, EPROTO);
        /* The clock comes first, so that a flood cannot keep us here. */
        if (fl_now() >= deadline || !fl_wait(link->fd, POLLIN, deadline, !link->must_finish))
            return false;
        ssize_t count = recv(link->fd, link->in + link->filled, sizeof link->in - link->filled, 0);
        if (count < 0 && errno == EAGAIN)
            continue;
        if (count < 0 || (count == 0 && link->address.is_tcp))
            return fail(link, count < 0 ? errno : ECONNRESET);
        if (!link->address.is_tcp) {
            *message = (uk_span){link->in, (size_t)count};
            return true;
        }
        link->filled += (size_t)count;
    }
    return true;
}
