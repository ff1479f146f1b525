/* Greets whoever authenticates with HMACDigest, at any URL. */
#include "secrets.h"

#include <err.h>
#include <getopt.h>
#include <microhttpd.h>
#include <netdb.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    USERS_MAX = 1000,
    CNONCES_MAX = 16384,
    HEADERS_MAX = 100,
    CONNECTIONS_MAX = 256,
    CONNECTION_MEMORY = 256 * 1024,
    IDLE_SECONDS = 30,
    EXIT_USAGE = 2,
};

static const char usage[] =
    "Usage: server --port N --users FILE [OPTION...]\n"
    "\n"
    "  --port N             0 picks a free port; the URL is printed either way\n"
    "  --users FILE         lines of name:password\n"
    "  --bind ADDRESS       an IPv4 or IPv6 address (default: 127.0.0.1)\n"
    "  --realm TEXT         (default: usmkit)\n"
    "  --salt TEXT          (default: random)\n"
    "  --domain 'URI...'    the protection space to announce (default: /)\n"
    "  --algorithm NAME     HMAC-SHA-1 (default) or HMAC-MD5\n"
    "  --pw-algorithm NAME  SHA-1 (default) or MD5\n"
    "  --lifetime SECONDS   of an snonce, 1 to 86400 (default: 600)\n"
    "  --require 'NAME...'  headers that the digest must cover where present\n";

typedef struct {
    const char *port;
    const char *address;
    const char *users_path;
    uint64_t started_ms;
    hd_verifier verifier;
} server;

/* One request. Once libmicrohttpd has parsed the target, its query and escapes are gone. */
typedef struct {
    bool begun;
    size_t header_count;
    hd_header headers[HEADERS_MAX];
    char target[];
} exchange;

static uint64_t clock_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static void *begin_exchange(void *unused, const char *target, struct MHD_Connection *connection)
{
    (void)unused, (void)connection;
    size_t len = target ? strlen(target) : 0;
    exchange *x = calloc(1, sizeof *x + len + 1);
    if (x && target)
        memcpy(x->target, target, len + 1);
    return x;
}

static void end_exchange(void *unused, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode why)
{
    (void)unused, (void)connection, (void)why;
    free(*state);
    *state = NULL;
}

/* Headers come in the order of the wire, and a repeated one comes once for each line. */
static enum MHD_Result collect(void *state, enum MHD_ValueKind kind, const char *name,
                               const char *value)
{
    (void)kind;
    exchange *x = state;
    if (x->header_count < HEADERS_MAX)
        x->headers[x->header_count] = (hd_header){name, value ? value : ""};
    x->header_count++;
    return MHD_YES;
}

static enum MHD_Result reply(struct MHD_Connection *connection, unsigned status, const char *text,
                             const char *challenge)
{
    struct MHD_Response *response =
        MHD_create_response_from_buffer(strlen(text), (void *)text, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return MHD_NO;
    bool sent = MHD_add_response_header(response, "Content-Type", "text/plain; charset=utf-8") &&
                (!challenge || MHD_add_response_header(response, "WWW-Authenticate", challenge)) &&
                MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return sent ? MHD_YES : MHD_NO;
}

static enum MHD_Result judge(server *s, struct MHD_Connection *connection, const char *method,
                             exchange *x)
{
    MHD_get_connection_values(connection, MHD_HEADER_KIND, collect, x);
    if (x->header_count > HEADERS_MAX)
        return reply(connection, MHD_HTTP_BAD_REQUEST, "Too many headers.\n", NULL);

    /* Counted from our start, so that an snonce does not tell the machine's uptime. */
    uint64_t now_ms = clock_ms() - s->started_ms;
    hd_request request = {method, x->target, x->headers, x->header_count};
    hd_result result = hd_verify(&s->verifier, &request, now_ms);
    char text[HD_HEADER_MAX + 1];
    if (result.verdict == HD_ACCEPT) {
        snprintf(text, sizeof text, "Hello, %s.\n", result.username);
        return reply(connection, MHD_HTTP_OK, text, NULL);
    }
    if (result.verdict == HD_BAD_REQUEST)
        return reply(connection, MHD_HTTP_BAD_REQUEST,
                     "The Authorization header is malformed, repeated or too long.\n", NULL);
    if (!hd_issue(&s->verifier, result.reason, now_ms, text))
        return MHD_NO;
    return reply(connection, MHD_HTTP_UNAUTHORIZED, "Authentication is required.\n", text);
}

/* Called for the headers, for each piece of the body (which is dropped), and at the end. */
static enum MHD_Result handle(void *s, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *body,
                              size_t *body_len, void **state)
{
    (void)path, (void)version, (void)body;
    exchange *x = *state;
    if (!x)
        return MHD_NO;
    if (x->begun && *body_len == 0)
        return judge(s, connection, method, x);
    x->begun = true;
    *body_len = 0;
    return MHD_YES;
}

static unsigned long number(const char *option, const char *text, unsigned long min,
                            unsigned long max)
{
    char *end;
    unsigned long value = strtoul(text, &end, 10);
    if (*text < '0' || *text > '9' || *end || value < min || value > max)
        errx(EXIT_USAGE, "%s takes a number from %lu to %lu", option, min, max);
    return value;
}

static void set_text(const char *option, const char *text, char *to, size_t max)
{
    if (strlen(text) > max || !hd_is_text(text))
        errx(EXIT_USAGE, "%s takes at most %zu bytes, and no control character", option, max);
    memcpy(to, text, strlen(text) + 1);
}

static void add_required(hd_verifier *verifier, const char *names)
{
    static char list[HD_LONG_MAX + 1];
    size_t used = strlen(list);
    if (used + 1 + strlen(names) > HD_LONG_MAX)
        errx(EXIT_USAGE, "--require takes at most %d bytes", HD_LONG_MAX);
    snprintf(list + used, sizeof list - used, " %s", names);
    for (size_t len = 0; hd_next_name(&names, &len);)
        if (hd_token_len(names) != len)
            errx(EXIT_USAGE, "--require takes header names");
    verifier->required = list;
}

static void set_option(server *s, int option, const char *value)
{
    hd_challenge *offer = &s->verifier.offer;
    switch (option) {
    case 'p':
        number("--port", value, 0, UINT16_MAX);
        s->port = value;
        break;
    case 'u':
        s->users_path = value;
        break;
    case 'b':
        s->address = value;
        break;
    case 'r':
        set_text("--realm", value, offer->realm, HD_TEXT_MAX);
        break;
    case 's':
        set_text("--salt", value, offer->salt, HD_TEXT_MAX);
        break;
    case 'd':
        set_text("--domain", value, offer->domain, HD_LONG_MAX);
        break;
    case 'a':
        if (!hd_parse_algorithm(value, "HMAC-", &offer->algorithm))
            errx(EXIT_USAGE, "--algorithm takes HMAC-SHA-1 or HMAC-MD5");
        break;
    case 'w':
        if (!hd_parse_algorithm(value, "", &offer->pw_algorithm))
            errx(EXIT_USAGE, "--pw-algorithm takes SHA-1 or MD5");
        break;
    case 'l':
        s->verifier.lifetime_ms = 1000 * number("--lifetime", value, 1, 86400);
        break;
    case 'q':
        add_required(&s->verifier, value);
        break;
    default:
        fputs(usage, option == 'h' ? stdout : stderr);
        exit(option == 'h' ? EXIT_SUCCESS : EXIT_USAGE);
    }
}

static void read_options(server *s, int argc, char **argv)
{
    static const struct option options[] = {
        {"port", required_argument, NULL, 'p'},
        {"users", required_argument, NULL, 'u'},
        {"bind", required_argument, NULL, 'b'},
        {"realm", required_argument, NULL, 'r'},
        {"salt", required_argument, NULL, 's'},
        {"domain", required_argument, NULL, 'd'},
        {"algorithm", required_argument, NULL, 'a'},
        {"pw-algorithm", required_argument, NULL, 'w'},
        {"lifetime", required_argument, NULL, 'l'},
        {"require", required_argument, NULL, 'q'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    for (int option; (option = getopt_long(argc, argv, "h", options, NULL)) != -1;)
        set_option(s, option, optarg);
    if (!s->port || !s->users_path || optind < argc)
        errx(EXIT_USAGE, "expected --port N --users FILE; see --help");
}

/* Returns the socket, or -1, and says where it listens. */
static int listen_on(const server *s)
{
    struct addrinfo hints = {.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
    struct addrinfo *at;
    if (getaddrinfo(s->address, s->port, &hints, &at) != 0) {
        warnx("--bind takes an IPv4 or IPv6 address");
        return -1;
    }
    char port[NI_MAXSERV];
    int fd = socket(at->ai_family, SOCK_STREAM | SOCK_NONBLOCK, 0);
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(fd, at->ai_addr, at->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0 ||
        getsockname(fd, at->ai_addr, &at->ai_addrlen) != 0 ||
        getnameinfo(at->ai_addr, at->ai_addrlen, NULL, 0, port, sizeof port, NI_NUMERICSERV) != 0) {
        warn("cannot listen on %s port %s", s->address, s->port);
        fd = -1;
    } else {
        bool v6 = at->ai_family == AF_INET6;
        printf("Listening on http://%s%s%s:%s/\n", v6 ? "[" : "", s->address, v6 ? "]" : "", port);
        fflush(stdout);
    }
    freeaddrinfo(at);
    return fd;
}

/* One thread serves all connections, so the verifier needs no lock. */
static bool serve(server *s)
{
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGINT);
    sigaddset(&stop, SIGTERM);
    sigaddset(&stop, SIGHUP);
    sigprocmask(SIG_BLOCK, &stop, NULL);

    int fd = listen_on(s);
    if (fd < 0)
        return false;
    struct MHD_OptionItem limits[] = {
        {MHD_OPTION_CONNECTION_LIMIT, CONNECTIONS_MAX, NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_MEMORY, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    struct MHD_Daemon *daemon = MHD_start_daemon(
        MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, handle, s,
        MHD_OPTION_LISTEN_SOCKET, fd, MHD_OPTION_ARRAY, limits, MHD_OPTION_URI_LOG_CALLBACK,
        begin_exchange, NULL, MHD_OPTION_NOTIFY_COMPLETED, end_exchange, NULL, MHD_OPTION_END);
    if (!daemon) {
        warnx("libmicrohttpd did not start");
        return false;
    }
    sigwait(&stop, &(int){0});
    MHD_stop_daemon(daemon);
    return true;
}

int main(int argc, char **argv)
{
    static hd_user users[USERS_MAX];
    static hd_seen seen[CNONCES_MAX];
    server s = {.address = "127.0.0.1", .started_ms = clock_ms()};
    s.verifier = (hd_verifier){
        .offer = {.realm = "usmkit", .domain = "/", .algorithm = HC_SHA1, .pw_algorithm = HC_SHA1},
        .required = "",
        .lifetime_ms = 600 * 1000,
        .users = users,
        .user_max = USERS_MAX,
        .seen = seen,
        .seen_max = CNONCES_MAX,
    };
    bool salted = hd_random_hex(s.verifier.offer.salt);
    read_options(&s, argc, argv);
    if (!salted || !hd_verifier_start(&s.verifier))
        err(EXIT_FAILURE, "no random numbers");

    char trial[HD_HEADER_MAX + 1];
    bool fits = hd_issue(&s.verifier, HD_UNAUTHORIZED, 0, trial);
    if (!fits)
        warnx("--realm, --salt and --domain make a challenge of over %d bytes", HD_HEADER_MAX);
    bool served = fits && hd_load_users(s.users_path, &s.verifier) && serve(&s);
    hd_verifier_wipe(&s.verifier);
    return served ? EXIT_SUCCESS : EXIT_FAILURE;
}
