/*
 * Sends traps to a receiver on loopback as fast as it takes them:
 *
 *   send_traps PORT COUNT FIRST-ENGINE ENGINES 'NAME [AUTH SECRET [PRIV SECRET]]'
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

enum { WINDOW = 64, PACKET_MAX = 512, STRIDE = 7919 };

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

static bool send_trap(int sock, uk_user *user, uint64_t engine_number)
{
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
              send(sock, out, uk_outgoing_size(&msg), 0) > 0;
    uk_keys_release(msg.keys);
    return ok;
}

int main(int argc, char **argv)
{
    uk_user_line line;
    if (argc != 6 || !uk_init() || uk_user_line_parse(argv[5], &line))
        return 2;
    const struct sockaddr_in to = {.sin_family = AF_INET,
                                   .sin_port = htons((uint16_t)strtoul(argv[1], NULL, 10)),
                                   .sin_addr = {htonl(INADDR_LOOPBACK)}};
    uint64_t count = strtoull(argv[2], NULL, 10);
    uint64_t first = strtoull(argv[3], NULL, 10);
    uint64_t engines = strtoull(argv[4], NULL, 10);
    const struct timeval patience = {.tv_sec = 30};

    uk_user *user = uk_user_from_line(&line, NULL);
    int sock = socket(AF_INET, SOCK_DGRAM, 0);
    bool ok = user && engines && connect(sock, (const struct sockaddr *)&to, sizeof to) == 0 &&
              setsockopt(sock, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) == 0;
    for (uint64_t i = 0; ok && i < count; i++)
        ok = send_trap(sock, user, first + i * STRIDE % engines) &&
             ((i + 1) % WINDOW || catch_up(sock));
    ok = ok && catch_up(sock);
    if (!ok)
        perror("send_traps");
    uk_user_free(user);
    return !ok;
}
