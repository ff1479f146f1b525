#include "value.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>

static const char breaks[] = " \t\n,;|()=<>\"'{}@#";
static const char digits[] = "0123456789";

static bool is_null(const char *text)
{
    static const char *const words[] = {"",     "null", "(null)", "<null>", "[null]",
                                        "\\N",  "none", "nil",    "nan",    "n/a",
                                        "#n/a", "-",    "--",     "\u2013", "\u2014"};
    for (size_t i = 0; i < UK_COUNT(words); i++)
        if (strcasecmp(text, words[i]) == 0)
            return true;
    return false;
}

/* A netmask parses as an address, and so do eight octets of an engine ID. */
static bool is_address(const char *word)
{
    fl_target target;
    if (fl_parse_host(word, &target) || !target.is_numeric)
        return false;
    bool is_octets = strlen(word) == 23;
    for (size_t i = 2; is_octets && i < 23; i += 3)
        is_octets = word[i] == ':';
    return !is_octets && strncmp(target.name, "255.", 4) != 0 &&
           target.name[strspn(target.name, "0.:")];
}

/* How many bits are left for the host by a prefix length or a netmask. -1 if it is neither. */
static int host_bits(const char *suffix, bool is_v6)
{
    uint32_t all = is_v6 ? 128 : 32;
    uint32_t length = 0;
    uint8_t mask[UK_IP_LEN];
    uk_span zone;
    if (uk_decimal_parse(uk_span_of_text(suffix), all, &length))
        return (int)(all - length);
    if (is_v6 || strncmp(suffix, "255.", 4) != 0 ||
        !uk_ip_parse(uk_span_of_text(suffix), mask, &zone))
        return -1;
    int count = 0;
    while (!(mask[UK_IP_LEN - 1 - count / 8] >> count % 8 & 1))
        count++;
    return count;
}

/* 192.0.2.5/24 is an interface's address. 192.0.2.0/24 and 192.0.2.255/24 are no one device's. */
static bool is_interface(const uint8_t ip[UK_IP_LEN], const char *suffix, bool is_v6)
{
    int bits = host_bits(suffix, is_v6);
    int ones = 0;
    for (int i = 0; i < bits; i++)
        ones += ip[UK_IP_LEN - 1 - i / 8] >> i % 8 & 1;
    return bits == 0 || bits == 1 || (ones > 0 && (is_v6 || ones < bits));
}

static bool is_near_address(const char *word)
{
    size_t dots = 0;
    for (const char *c = word; *c; c++)
        dots += *c == '.';
    bool is_numbers = isdigit((unsigned char)*word) && !word[strspn(word, "0123456789.*-/:[]")];
    bool is_range = strpbrk(word, "*-/") && (dots == 3 || dots == 6);
    return is_numbers &&
           (is_range || (dots == 3 && strncmp(word, "255.", 4) != 0 && word[strspn(word, "0.")]));
}

/* As in https://192.0.2.5/ and sw1_192.0.2.5. */
static bool find_inner_address(char *word)
{
    for (char *at = word; *at; at++) {
        size_t len = strspn(at, "0123456789.");
        char inner[INET_ADDRSTRLEN];
        bool stands_apart = (at == word || !(isalnum((unsigned char)at[-1]) || at[-1] == '.')) &&
                            !isalpha((unsigned char)at[len]);
        if (!stands_apart || len >= sizeof inner)
            continue;
        snprintf(inner, sizeof inner, "%.*s", (int)len, at);
        if (is_address(inner)) {
            memcpy(word, inner, len + 1);
            return true;
        }
    }
    return false;
}

/* Cuts the word down to its address, if it has one. */
static fl_kind read_word(char *word)
{
    size_t len = strlen(word);
    if (len > 2 && strchr(".:", word[len - 1]) && word[len - 2] != ':')
        word[len - 1] = '\0';
    if (strncmp(word, "udp://", 6) == 0 || strncmp(word, "tcp://", 6) == 0) /* as in Telegraf */
        memmove(word + 4, word + 6, strlen(word + 6) + 1);
    if (is_address(word))
        return FL_IP;
    char *slash = strchr(word, '/');
    uint8_t ip[UK_IP_LEN];
    uk_span zone;
    if (slash && uk_ip_parse(uk_span_of(word, (size_t)(slash - word)), ip, &zone)) {
        *slash = '\0';
        return is_address(word) && is_interface(ip, slash + 1, strchr(word, ':')) ? FL_IP
                                                                                  : FL_RANGE;
    }
    if (is_near_address(word))
        return FL_RANGE;
    return find_inner_address(word) ? FL_MENTION : FL_TEXT;
}

/* FL_EMPTY at the end of the text. */
static fl_kind next_word(const char **text, char word[FL_HOST_MAX + 1])
{
    const char *start = *text + strspn(*text, breaks);
    size_t len = strcspn(start, breaks);
    *text = start + len;
    if (len == 0 || len > FL_HOST_MAX)
        return len ? FL_TEXT : FL_EMPTY;
    memcpy(word, start, len);
    word[len] = '\0';
    /* Zabbix shows an interface as "192.0.2.5: 161". */
    size_t port_len = word[len - 1] == ':' && **text == ' ' ? strspn(*text + 1, digits) : 0;
    if (port_len && !(*text)[1 + port_len] && len + port_len <= FL_HOST_MAX) {
        memcpy(word + len, *text + 1, port_len + 1);
        *text += 1 + port_len;
    }
    return strpbrk(word, ".:") ? read_word(word) : FL_TEXT;
}

bool fl_next_address(const char **text, char host[FL_HOST_MAX + 1])
{
    fl_kind kind = FL_TEXT;
    while (kind != FL_EMPTY && kind < FL_MENTION)
        kind = next_word(text, host);
    return kind != FL_EMPTY;
}

/* A remark may follow it. */
static fl_kind read_name(const char *text, char host[FL_HOST_MAX + 1])
{
    size_t len = strcspn(text, " \t");
    const char *rest = text + len + strspn(text + len, " \t");
    size_t quote = len > 2 && *text == '\'' && text[len - 1] == '\'';
    fl_target target;
    if ((*rest && *rest != '#') || len > FL_HOST_MAX)
        return FL_TEXT;
    snprintf(host, FL_HOST_MAX + 1, "%.*s", (int)(len - 2 * quote), text + quote);
    if (fl_parse_host(host, &target) || target.is_numeric ||
        !isalnum((unsigned char)*target.name) || !target.name[strspn(target.name, "0123456789.-_")])
        return FL_TEXT;
    if (strchr(target.name, '.') || strcasecmp(target.name, "localhost") == 0)
        return FL_DOTTED;
    return strpbrk(host, "0123456789-:") ? FL_LABEL : FL_WORD;
}

void fl_read_value(const char *text, fl_value *value)
{
    size_t counts[FL_KIND_COUNT] = {0};
    char word[FL_HOST_MAX + 1];
    const char *rest = text;
    value->addresses = 0;
    value->host[0] = '\0';
    for (fl_kind kind; (kind = next_word(&rest, word)) != FL_EMPTY; counts[kind]++)
        if (kind >= FL_MENTION && value->addresses++ == 0)
            memcpy(value->host, word, strlen(word) + 1);

    fl_kind as_name = counts[FL_IP] ? FL_TEXT : read_name(text, word);
    if (is_null(text)) {
        value->kind = FL_EMPTY;
    } else if (as_name != FL_TEXT) {
        value->kind = as_name;
        memcpy(value->host, word, strlen(word) + 1);
    } else if (counts[FL_IP] == 2 && counts[FL_TEXT] == 1 && strstr(text, " - ")) {
        value->kind = FL_RANGE;
    } else if (value->addresses) {
        value->kind = counts[FL_TEXT] || counts[FL_MENTION] ? FL_MENTION : FL_IP;
    } else {
        value->kind = counts[FL_RANGE] ? FL_RANGE : FL_TEXT;
    }
}

fl_kind fl_kind_of(const char *text)
{
    fl_value value;
    fl_read_value(text, &value);
    return value.kind;
}
