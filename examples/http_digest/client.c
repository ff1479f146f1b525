/* Fetches URLs, answering HMACDigest challenges. */
#include "secrets.h"

#include <curl/curl.h>
#include <err.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    OWN_HEADERS_MAX = 64,
    ADDED_HEADERS_MAX = 4,
    REQUESTS_MAX = 4,
    IDLE_SECONDS = 30,
    EXIT_USAGE = 2,
};

static const char usage[] =
    "Usage: client --user NAME [OPTION...] URL...\n"
    "\n"
    "  -u, --user NAME\n"
    "      --password-file FILE    its first line (default: ask, or read standard input)\n"
    "  -X, --request METHOD        (default: GET, or POST with --data)\n"
    "  -H, --header 'NAME: VALUE'  may be repeated\n"
    "  -d, --data TEXT             the request's body\n";

typedef struct {
    char url[HD_LONG_MAX + 1];
    char host[HD_LONG_MAX + 1]; /* with any port */
    char target[HD_LONG_MAX + 1];
} address;

typedef struct {
    const char *user;
    const char *password_path;
    const char *method;
    const char *data;
    hd_header headers[OWN_HEADERS_MAX];
    size_t header_count;
    char password[HD_LINE_MAX + 1];
    CURL *curl;
    hd_challenge challenge;
    address issuer; /* of the challenge; empty until there is one */
} client;

/* ---- The command line ---- */

static void add_header(client *c, char *line)
{
    size_t len = hd_token_len(line);
    if (len == 0 || line[len] != ':' || !hd_is_text(line) || strlen(line) > HD_HEADER_MAX)
        errx(EXIT_USAGE, "--header takes one line of NAME: VALUE, up to %d bytes", HD_HEADER_MAX);
    if (c->header_count == OWN_HEADERS_MAX)
        errx(EXIT_USAGE, "at most %d headers can be given", OWN_HEADERS_MAX);
    /* Some servers drop blanks at the end of a value and some keep them, so we send none. */
    for (char *last = line + strlen(line) - 1; *last == ' ' || *last == '\t'; last--)
        *last = '\0';
    line[len] = '\0';
    if (hd_list_has("Authorization Content-Length Transfer-Encoding", line))
        errx(EXIT_USAGE, "the client sets %s itself", line);
    c->headers[c->header_count++] = (hd_header){line, line + len + 1};
}

static void read_options(client *c, int argc, char **argv)
{
    static const struct option options[] = {
        {"user", required_argument, NULL, 'u'},
        {"password-file", required_argument, NULL, 'p'},
        {"request", required_argument, NULL, 'X'},
        {"header", required_argument, NULL, 'H'},
        {"data", required_argument, NULL, 'd'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    for (int option; (option = getopt_long(argc, argv, "u:X:H:d:h", options, NULL)) != -1;) {
        if (option == 'u') {
            c->user = optarg;
        } else if (option == 'p') {
            c->password_path = optarg;
        } else if (option == 'X') {
            c->method = optarg;
        } else if (option == 'H') {
            add_header(c, optarg);
        } else if (option == 'd') {
            c->data = optarg;
        } else {
            fputs(usage, option == 'h' ? stdout : stderr);
            exit(option == 'h' ? EXIT_SUCCESS : EXIT_USAGE);
        }
    }
    if (!c->user || optind == argc)
        errx(EXIT_USAGE, "expected --user NAME and a URL; see --help");
    /* The colon also catches curl's habit of NAME:PASSWORD, which would go out in clear. */
    if (!c->user[0] || strlen(c->user) > HD_TEXT_MAX || !hd_is_text(c->user) ||
        strchr(c->user, ':'))
        errx(EXIT_USAGE, "--user takes 1 to %d bytes, no colon or control character", HD_TEXT_MAX);
    if (!c->method)
        c->method = c->data ? "POST" : "GET";
    if (!c->method[0] || c->method[hd_token_len(c->method)])
        errx(EXIT_USAGE, "--request takes a method, such as PUT");
    if (c->data && strcmp(c->method, "HEAD") == 0)
        errx(EXIT_USAGE, "a HEAD request takes no --data");
}

/* Writes "first", or "first<separator>second". */
static bool join(char out[HD_LONG_MAX + 1], const char *first, const char *separator,
                 const char *second)
{
    return first && (size_t)snprintf(out, HD_LONG_MAX + 1, "%s%s%s", first, second ? separator : "",
                                     second ? second : "") <= HD_LONG_MAX;
}

/* Puts the URL in a form that libcurl sends unchanged, so that we sign what goes out. */
static bool read_url(const char *text, address *out)
{
    for (const char *at = text; *at; at++)
        if (*at <= ' ' || *at > '~')
            return false;
    enum { SCHEME, USER, HOST, PORT, PATH, QUERY, PARTS };
    static const CURLUPart names[PARTS] = {CURLUPART_SCHEME, CURLUPART_USER, CURLUPART_HOST,
                                           CURLUPART_PORT,   CURLUPART_PATH, CURLUPART_QUERY};
    char *part[PARTS] = {0};
    CURLU *url = curl_url();
    if (url && curl_url_set(url, CURLUPART_URL, text, 0) == CURLUE_OK)
        for (size_t i = 0; i < PARTS; i++)
            curl_url_get(url, names[i], &part[i], 0);
    char origin[HD_LONG_MAX + 1];
    bool sound = part[SCHEME] && hd_list_has("http https", part[SCHEME]) && !part[USER] &&
                 join(out->host, part[HOST], ":", part[PORT]) &&
                 join(out->target, part[PATH], "?", part[QUERY]) &&
                 join(origin, part[SCHEME], "://", out->host) &&
                 join(out->url, origin, "", out->target);
    for (size_t i = 0; i < PARTS; i++)
        curl_free(part[i]);
    curl_url_cleanup(url);
    return sound;
}

/* ---- One request ---- */

static bool fail(const address *where, const char *problem)
{
    warnx("%s: %s", where->url, problem);
    return false;
}

static long status_of(CURL *curl)
{
    long status = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    return status;
}

static size_t print_body(char *data, size_t size, size_t count, void *curl)
{
    return status_of(curl) / 100 == 2 ? fwrite(data, size, count, stdout) : count;
}

static void add_default(hd_header *headers, size_t *count, const char *name, const char *value)
{
    for (size_t i = 0; i < *count; i++)
        if (strcasecmp(headers[i].name, name) == 0)
            return;
    headers[(*count)++] = (hd_header){name, value};
}

static bool append_line(struct curl_slist **lines, const char *name, const char *value)
{
    /* To libcurl "Name:" means no header, and "Name;" an empty one. */
    char *line;
    value += strspn(value, " \t");
    if (asprintf(&line, "%s%s%s", name, *value ? ": " : ";", value) < 0)
        return false;
    struct curl_slist *longer = curl_slist_append(*lines, line);
    free(line);
    if (longer)
        *lines = longer;
    return longer != NULL;
}

static bool send_request(client *c, const address *where, bool answering)
{
    /* We name the headers that libcurl would add, since only so can the digest cover them. */
    hd_header headers[OWN_HEADERS_MAX + ADDED_HEADERS_MAX];
    size_t count = c->header_count;
    char length[24];
    memcpy(headers, c->headers, sizeof c->headers);
    add_default(headers, &count, "Host", where->host);
    add_default(headers, &count, "Accept", "*/*");
    if (c->data) {
        snprintf(length, sizeof length, "%zu", strlen(c->data));
        add_default(headers, &count, "Content-Type", "application/x-www-form-urlencoded");
        add_default(headers, &count, "Content-Length", length);
    }
    hd_request request = {c->method, where->target, headers, count};
    char answer[HD_HEADER_MAX + 1];
    if (answering && !hd_answer(&c->challenge, c->user, c->password, &request, answer))
        return fail(where, "the credentials are too long, or there are no random numbers");

    struct curl_slist *lines = NULL;
    bool listed = !answering || append_line(&lines, "Authorization", answer);
    for (size_t i = 0; listed && i < count; i++)
        listed = append_line(&lines, headers[i].name, headers[i].value);
    CURLcode code =
        listed ? curl_easy_setopt(c->curl, CURLOPT_URL, where->url) : CURLE_OUT_OF_MEMORY;
    if (code == CURLE_OK) {
        curl_easy_setopt(c->curl, CURLOPT_HTTPHEADER, lines);
        code = curl_easy_perform(c->curl);
        curl_easy_setopt(c->curl, CURLOPT_HTTPHEADER, NULL);
    }
    curl_slist_free_all(lines);
    return code == CURLE_OK || fail(where, curl_easy_strerror(code));
}

/* ---- One URL ---- */

static bool take_challenge(client *c, const address *where)
{
    const char *problem = "the server does not offer HMACDigest";
    struct curl_header *header;
    for (size_t i = 0;
         curl_easy_header(c->curl, "WWW-Authenticate", i, CURLH_HEADER, -1, &header) == CURLHE_OK;
         i++) {
        hd_syntax syntax = hd_parse_challenge(header->value, &c->challenge);
        if (syntax == HD_PARSED) {
            c->issuer = *where;
            return true;
        }
        if (syntax == HD_MALFORMED)
            problem = "the challenge is malformed or too long";
        if (syntax == HD_UNKNOWN_ALGORITHM)
            problem = "the challenge names an unknown algorithm";
    }
    return fail(where, problem);
}

static bool fetch(client *c, const address *where)
{
    for (int sent = 0; sent < REQUESTS_MAX; sent++) {
        bool answering = hd_in_domain(c->challenge.domain, c->issuer.url, where->url);
        if (sent > 0 && !answering)
            return fail(where, "this URL is outside the challenge's domain");
        if (!send_request(c, where, answering))
            return false;
        long status = status_of(c->curl);
        if (status != 401) {
            if (status / 100 != 2)
                warnx("%s: HTTP status %ld", where->url, status);
            return status / 100 == 2;
        }
        if (!take_challenge(c, where))
            return false;
        /* The first request answers an earlier URL's challenge or none, so it proves nothing. */
        if (sent > 0 && c->challenge.reason == HD_UNAUTHORIZED)
            return fail(where, "unauthorized: the server refused the name or password");
        if (sent > 0 && c->challenge.reason == HD_INTEGRITY)
            return fail(where, "integrity: the server wants more covered than the client can");
    }
    return fail(where, "stale: the server refused every snonce that it gave");
}

/* Redirects are not followed: that is libcurl's default. */
static bool start_curl(client *c)
{
    CURL *curl = curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK ? curl_easy_init() : NULL;
    c->curl = curl;
    if (!curl || curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, c->method) != CURLE_OK) {
        warnx("libcurl did not start");
        return false;
    }
    curl_easy_setopt(curl, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)IDLE_SECONDS);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, (long)IDLE_SECONDS);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, print_body);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, curl);
    curl_easy_setopt(curl, CURLOPT_NOBODY, (long)(strcmp(c->method, "HEAD") == 0));
    if (c->data)
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, c->data);
    return true;
}

int main(int argc, char **argv)
{
    static client c;
    address where;
    read_options(&c, argc, argv);
    for (int i = optind; i < argc; i++)
        if (!read_url(argv[i], &where))
            errx(EXIT_USAGE,
                 "URL %d: expected http[s]://HOST/PATH, percent-encoded, with no user or "
                 "password, up to %d bytes",
                 i - optind + 1, HD_LONG_MAX);

    bool fetched = hd_load_password(c.password_path, c.password) && start_curl(&c);
    for (int i = optind; fetched && i < argc; i++)
        fetched = read_url(argv[i], &where) && fetch(&c, &where);
    hc_wipe(c.password, sizeof c.password);
    curl_easy_cleanup(c.curl);
    curl_global_cleanup();
    if (fflush(stdout) != 0)
        err(EXIT_FAILURE, "standard output");
    return fetched ? EXIT_SUCCESS : EXIT_FAILURE;
}
