/*
 * Sends traps to a receiver on loopback:
 *
 *   send_traps PORT COUNT FIRST-ENGINE ENGINES 'NAME [AUTH SECRET [PRIV SECRET]]' [RATE]
 *
 * They go as fast as it takes them, or at RATE a second whether it does or not. Then the rate that
 * was reached is printed.
 *
 * Trap i comes from engine FIRST-ENGINE + i * 7919 % ENGINES, numbered as in lab.py.
 */
#include "usm/init.h"
#include "usm/outgoing.h"
#include "usm/base/text.h"
#include "usm/store/user.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>

enum { WINDOW = 64, PACKET_MAX = 512, STRIDE = 7919, COUNT_MAX = 10000000 };

typedef struct {
    uint8_t octets[PACKET_MAX];
    size_t len;
} packet;

static packet from_hex(const char *hex)
{
    packet p;
    if (!uk_unhex(hex, p.octets, sizeof p.octets, &p.len))
        abort();
    return p;
}

/* The receiver answers discovery in its turn, so the answer shows that it has caught up. */
static bool catch_up(int sock)
{
    packet p = from_hex("3038020103300e020101020300ffe30401040201030410300e0400020100020100"
                        "040004000400301104000400a00b0201010201000201003000");
    return send(sock, p.octets, p.len, 0) > 0 && recv(sock, p.octets, sizeof p.octets, 0) > 0;
}

typedef struct {
    int sock;
    uk_user *user;
    uint64_t count, first, engines;
} run;

static bool send_trap(const run *r, uint64_t number)
{
    uk_user *user = r->user;
    uint64_t engine_number = r->first + number * STRIDE % r->engines;
    uk_level level = user->is.priv ? UK_AUTH_PRIV : user->is.auth ? UK_AUTH : UK_NO_AUTH;
    packet header = from_hex("020103300e020101020300ffe3040100020103");
    header.octets[header.len - 4] = level == UK_AUTH_PRIV ? 3 : level == UK_AUTH;
    packet cold_start = from_hex("303904000400a7330201010201000201003028300d06082b0601020101030043"
                                 "01013017060a2b06010603010104010006092b0601060301010501");
    uint8_t engine[11] = {0x80, 0x00, 0x1f, 0x88, 0x05};
    for (size_t i = sizeof engine; engine_number; engine_number >>= 8)
        engine[--i] = (uint8_t)engine_number;

    uk_outgoing msg = {.header = {header.octets, header.len},
                       .engine = {engine, sizeof engine},
                       .time = {1, 1},
                       .user = user->is.name,
                       .level = level,
                       .scoped_pdu = {cold_start.octets, cold_start.len}};
    uint8_t out[PACKET_MAX];
    msg.keys = uk_user_keys(user, msg.engine, level);
    bool ok = msg.keys && uk_generate_outgoing(&msg, out) &&
              send(r->sock, out, uk_outgoing_size(&msg), 0) > 0;
    uk_keys_release(msg.keys);
    return ok;
}

static bool send_in_step(const run *r)
{
    for (uint64_t i = 0; i < r->count; i++)
        if (!send_trap(r, i) || ((i + 1) % WINDOW == 0 && !catch_up(r->sock)))
            return false;
    return catch_up(r->sock);
}

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + (double)t.tv_nsec / 1e9;
}

/* A sender that was held up does not make up for it, since that burst would be its own doing. */
static bool send_at_rate(const run *r, double rate)
{
    const double start = now(), most_behind = 0.001;
    double due = start;
    for (uint64_t i = 0; i < r->count; i++) {
        double at;
        while ((at = now()) < due)
            continue;
        due = (at - due > most_behind ? at : due) + 1 / rate;
        if (!send_trap(r, i))
            return false;
    }
    return printf("%.0f\n", (double)r->count / (now() - start)) > 0;
}

int main(int argc, char **argv)
{
    uk_user_line line;
    if (argc < 6 || argc > 7 || !uk_init() || uk_user_line_parse(argv[5], &line))
        return 2;
    const struct sockaddr_in to = {.sin_family = AF_INET,
                                   .sin_port = htons((uint16_t)strtoul(argv[1], NULL, 10)),
                                   .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const struct timeval patience = {.tv_sec = 30};
    const double rate = argc == 7 ? strtod(argv[6], NULL) : 0;
    const run r = {socket(AF_INET, SOCK_DGRAM, 0), uk_user_from_line(&line, NULL),
                   strtoull(argv[2], NULL, 10), strtoull(argv[3], NULL, 10),
                   strtoull(argv[4], NULL, 10)};

    bool ok = r.user && r.engines && r.count <= COUNT_MAX &&
              connect(r.sock, (const struct sockaddr *)&to, sizeof to) == 0 &&
              setsockopt(r.sock, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) == 0 &&
              (rate >= 1 ? send_at_rate(&r, rate) : send_in_step(&r));
    if (!ok)
        perror("send_traps");
    uk_user_free(r.user);
    return !ok;
}
