#include "labels.h"

#include "runs.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

static const char digits[] = "0123456789";

/* Words about a dump stand before it, so the rest of a long line need not be searched. */
enum { LABEL_MAX = 512 };

static const char *after(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0 ? text + strlen(start) : NULL;
}

static size_t address_len(const char *text)
{
    size_t len = 0;
    while (cap_is_hex(text[len]) || text[len] == ':' || text[len] == '.')
        len++;
    return len;
}

static bool read_address(const char *text, size_t len, cap_endpoint *endpoint)
{
    char copy[INET6_ADDRSTRLEN] = "";
    cap_endpoint found = {.port = endpoint->port};
    memcpy(copy, text, len < sizeof copy ? len : 0);
    found.ip_version = inet_pton(AF_INET, copy, found.address) == 1    ? 4
                       : inet_pton(AF_INET6, copy, found.address) == 1 ? 6
                                                                       : 0;
    *endpoint = found.ip_version ? found : *endpoint;
    return found.ip_version;
}

/* Returns what follows the port, or NULL. */
static const char *read_port(const char *text, cap_endpoint *endpoint)
{
    size_t len = strspn(text, digits);
    unsigned long port = strtoul(text, NULL, 10);
    endpoint->port = (uint16_t)port;
    return len && port <= UINT16_MAX ? text + len : NULL;
}

/* For a word of `len` address characters. Returns what follows the endpoint, or NULL. */
static const char *read_endpoint(const char *word, size_t len, cap_endpoint *endpoint)
{
    static const char *const joints[] = {"]:", "].", "/", "#", "', ", " port "};
    const char *end = word + len;
    if (*end == '%') /* an IPv6 zone */
        while (isalnum((unsigned char)*++end))
            continue;
    for (size_t i = 0; i < UK_COUNT(joints); i++)
        if (after(end, joints[i]) && read_address(word, len, endpoint))
            return read_port(after(end, joints[i]), endpoint);

    len -= word[len - 1] == ':' || word[len - 1] == '.';
    while (len && isdigit((unsigned char)word[len - 1]))
        len--;
    /* In 2001:db8::1:161 the port cannot be told from the address. */
    bool has_port =
        len && (word[len - 1] == '.' || (word[len - 1] == ':' && memchr(word, '.', len)));
    return has_port && read_address(word, len - 1, endpoint) ? read_port(word + len, endpoint)
                                                             : NULL;
}

/* Moves `*text` behind the next endpoint, and returns the words before it; NULL if none comes. */
static uk_span find_endpoint(const char **text, cap_endpoint *endpoint)
{
    const char *start = *text;
    for (const char *at = start; *at;) {
        size_t len = address_len(at);
        size_t colon = at[0] == ':' && at[1] != ':'; /* as in "udp:192.0.2.1/161" */
        cap_endpoint found = {0};
        const char *end = len > 2 ? read_endpoint(at + colon, len - colon, &found) : NULL;
        if (end) {
            *endpoint = found;
            *text = end;
            return (uk_span){(const uint8_t *)start, (size_t)(at - start)};
        }
        at += len ? len : 1;
    }
    return (uk_span){NULL, 0};
}

/* Whether the word is among the last few. */
static bool ends_near(uk_span words, const char *word)
{
    enum { NEAR = 20 };
    size_t skipped = words.len > NEAR ? words.len - NEAR : 0;
    return words.data && memmem(words.data + skipped, words.len - skipped, word, strlen(word));
}

static bool read_banner(const char *line, cap_label *label)
{
    const char *sending = strstr(line, "Sending ");
    const char *verb = sending ? sending : strstr(line, "Received ");
    if (!verb)
        return false;
    char *end;
    size_t len = strtoul(strchr(verb, ' '), &end, 10);
    const char *rest = after(end, " byte");
    if (len == 0 || !rest)
        return false;
    /* Whichever way the message goes, the other end is named first. */
    label->len = len;
    find_endpoint(&rest, sending ? &label->dst : &label->src);
    find_endpoint(&rest, sending ? &label->src : &label->dst);
    return true;
}

cap_label cap_read_label(const char *line)
{
    char start[LABEL_MAX + 1] = "";
    const char *rest = memcpy(start, line, strnlen(line, LABEL_MAX));
    cap_label label = {0};
    if (read_banner(start, &label))
        return label;
    cap_endpoint ends[2] = {0};
    uk_span words[] = {find_endpoint(&rest, &ends[0]), {0}};
    words[1] = find_endpoint(&rest, &ends[1]);
    if (ends_near(words[1], ">"))
        return (cap_label){.src = ends[0], .dst = ends[1]};
    for (size_t i = 0; i < UK_COUNT(ends); i++) {
        if (ends_near(words[i], "from "))
            label.src = ends[i];
        else if (ends_near(words[i], " to "))
            label.dst = ends[i];
    }
    return label;
}

bool cap_read_node(const char *line, cap_endpoint nodes[2])
{
    for (size_t i = 0; i < 2; i++) {
        const char *rest = after(line, i ? "Node 1: " : "Node 0: ");
        if (rest && find_endpoint(&rest, &nodes[i]).data)
            return true;
    }
    return false;
}

static const char *frame_number_in(const char *line)
{
    const char *number = after(line, "Frame ");
    size_t len = number ? strspn(number, digits) : 0;
    return len && number[len] == ':' ? number : NULL;
}

cap_mark cap_read_mark(const char *line)
{
    if (strstr(line, "\"layers\"") || after(line, "<packet>") || frame_number_in(line))
        return CAP_RECORD_STARTS;
    return after(line, "Frame (") ? CAP_WITHIN_RECORD : CAP_NO_MARK;
}

/* "ip.src": "V" in JSON, "ip_ip_src":"V" for Elasticsearch, or name="ip.src" ... show="V". */
static const char *value_of(const char *line, const char *field, const char *elastic)
{
    const char *at = strstr(line, field);
    at = at ? at + strlen(field) : (at = strstr(line, elastic)) ? at + strlen(elastic) : NULL;
    if (at && *at == ':')
        return at + strspn(at, ": \"[");
    at = at ? strstr(at, " show=\"") : NULL;
    return at ? strchr(at, '"') + 1 : NULL;
}

static cap_time read_time(const char *text)
{
    char *end;
    unsigned long long seconds = strtoull(text, &end, 10);
    if (*end != '.' || seconds > UINT32_MAX)
        return (cap_time){0};
    cap_time time = {(int64_t)seconds, 0, true};
    for (uint32_t unit = 100000000; unit && isdigit((unsigned char)*++end); unit /= 10)
        time.nanoseconds += unit * (uint32_t)(*end - '0');
    return time;
}

#define VALUE(layer, name) \
    value_of(line, "\"" layer "." name "\"", "\"" layer "_" layer "_" name "\"")

static void read_end(const char *const addresses[2], const char *const ports[2], cap_endpoint *end)
{
    for (size_t i = 0; i < 2; i++) {
        if (addresses[i])
            read_address(addresses[i], address_len(addresses[i]), end);
        if (ports[i])
            read_port(ports[i], end);
    }
}

void cap_read_fields(const char *line, cap_label *label)
{
    const char *number = frame_number_in(line) ? frame_number_in(line) : VALUE("frame", "number");
    const char *time = VALUE("frame", "time_epoch");
    if (number)
        label->frame = (uint32_t)strtoul(number, NULL, 10);
    if (time)
        label->time = read_time(time);
    read_end((const char *[]){VALUE("ip", "src"), VALUE("ipv6", "src")},
             (const char *[]){VALUE("udp", "srcport"), VALUE("tcp", "srcport")}, &label->src);
    read_end((const char *[]){VALUE("ip", "dst"), VALUE("ipv6", "dst")},
             (const char *[]){VALUE("udp", "dstport"), VALUE("tcp", "dstport")}, &label->dst);
}
