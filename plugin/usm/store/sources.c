#include "sources.h"

#include "usm/config/user_line.h"

#include <stdlib.h>
#include <strings.h>

enum { IP_BITS = 8 * UK_IP_LEN, V4_BITS = 32 };

typedef struct {
    uint8_t ip[UK_IP_LEN];
    uint8_t mask[UK_IP_LEN];
    char zone[UK_ZONE_SIZE];
} prefix;

struct uk_source_list {
    uk_node node;
    char name[UK_NAME_MAX + 1];
    bool closed;
    bool unix_sockets;
    size_t count;
    prefix *prefixes;
};

#define USER_IS_SHUT_OUT "; whoever the line names is refused from everywhere until it is mended"

static void set_mask(uint8_t mask[UK_IP_LEN], uint32_t bits)
{
    memset(mask, 0, UK_IP_LEN);
    memset(mask, 0xff, bits / 8);
    if (bits % 8)
        mask[bits / 8] = (uint8_t)(0xff00 >> bits % 8);
}

/* A length, or for IPv4 also a netmask, as com2sec takes. */
static bool read_mask(const char *text, bool is_v4, uint8_t mask[UK_IP_LEN])
{
    uint32_t width = is_v4 ? V4_BITS : IP_BITS;
    uint32_t bits;
    if (uk_decimal_parse(uk_span_of_text(text), width, &bits)) {
        set_mask(mask, IP_BITS - width + bits);
        return true;
    }
    uint8_t written[UK_IP_LEN];
    uk_span zone;
    if (!is_v4 || strchr(text, ':') || !uk_ip_parse(uk_span_of_text(text), written, &zone))
        return false;
    memset(written, 0xff, (IP_BITS - V4_BITS) / 8);
    for (bits = IP_BITS - V4_BITS; bits <= IP_BITS; bits++) {
        set_mask(mask, bits);
        if (memcmp(mask, written, UK_IP_LEN) == 0)
            return true;
    }
    return false;
}

static bool is_within(const uint8_t ip[UK_IP_LEN], const prefix *network)
{
    uint8_t difference = 0;
    for (size_t i = 0; i < UK_IP_LEN; i++)
        difference |= (ip[i] & network->mask[i]) ^ network->ip[i];
    return difference == 0;
}

static const char *read_prefix(const char *text, prefix *network)
{
    uk_span address = {(const uint8_t *)text, strcspn(text, "/")};
    uk_span zone;
    *network = (prefix){0};
    set_mask(network->mask, IP_BITS);
    if (!uk_ip_parse(address, network->ip, &zone) ||
        (text[address.len] &&
         !read_mask(text + address.len + 1, !strchr(text, ':'), network->mask)))
        return "expected prefixes such as 192.0.2.0/24 or 2001:db8::/32, and no host "
               "names" USER_IS_SHUT_OUT;
    uk_span_copy((uint8_t *)network->zone, zone);
    /* 192.0.2.7/24 could mean the host or its network. */
    return is_within(network->ip, network)
               ? NULL
               : "an address has bits set beyond its prefix length" USER_IS_SHUT_OUT;
}

static const char *add_prefix(uk_source_list *list, const char *text)
{
    if (strcasecmp(text, "unix") == 0) {
        list->unix_sockets = true;
        return NULL;
    }
    prefix *grown = realloc(list->prefixes, (list->count + 1) * sizeof *grown);
    if (!grown)
        return "out of memory" USER_IS_SHUT_OUT;
    list->prefixes = grown;
    return read_prefix(text, &grown[list->count++]);
}

static const char *add_prefixes(uk_source_list *list, const char *text)
{
    char word[UK_PASSPHRASE_MAX + 1];
    const char *error = "expected a user name or *, and then prefixes" USER_IS_SHUT_OUT;
    while (!uk_next_word(&text, word)) {
        if (!word[0])
            return error;
        char *rest = NULL;
        for (char *one = strtok_r(word, ",", &rest); one; one = strtok_r(NULL, ",", &rest))
            if ((error = add_prefix(list, one)))
                return error;
    }
    return "a quote is not closed, or a word is empty or too long" USER_IS_SHUT_OUT;
}

static uk_source_list *find_list(const uk_sources *sources, uk_span name)
{
    if (sources->users.count == 0)
        return NULL;
    uk_node *node = uk_table_first(&sources->users, uk_table_hash(name));
    while (node && !uk_span_equal(uk_span_of_text(((uk_source_list *)node)->name), name))
        node = uk_table_next(node);
    return (uk_source_list *)node;
}

static uk_source_list *list_for(uk_sources *sources, const char *name)
{
    uk_span key = uk_span_of_text(name);
    bool is_everyone = strcmp(name, "*") == 0;
    uk_source_list *list = is_everyone ? sources->everyone : find_list(sources, key);
    if (list || !(list = calloc(1, sizeof *list)))
        return list;
    uk_span_copy((uint8_t *)list->name, key);
    if (is_everyone) {
        sources->everyone = list;
    } else if (!uk_table_insert(&sources->users, &list->node, uk_table_hash(key))) {
        free(list);
        return NULL;
    }
    return list;
}

/* A line that starts with a prefix has lost its name. */
static bool is_name(const char *word)
{
    uint8_t ip[UK_IP_LEN];
    uk_span zone;
    return word[0] && strlen(word) <= UK_NAME_MAX &&
           !uk_ip_parse((uk_span){(const uint8_t *)word, strcspn(word, "/,")}, ip, &zone);
}

const char *uk_sources_add(uk_sources *sources, const char *text)
{
    char name[UK_PASSPHRASE_MAX + 1];
    bool named = !uk_next_word(&text, name) && is_name(name);
    uk_source_list *list = named ? list_for(sources, name) : NULL;
    if (!list) {
        sources->closed = true;
        return named ? "out of memory; every SNMPv3 message is refused"
                     : "expected a user name or * first; anyone might have been meant, so every "
                       "SNMPv3 message is refused until this line is mended";
    }
    const char *error = add_prefixes(list, text);
    list->closed |= error != NULL;
    return error;
}

static bool free_list(uk_node *node, void *unused)
{
    (void)unused;
    free(((uk_source_list *)node)->prefixes);
    free(node);
    return true;
}

void uk_sources_clear(uk_sources *sources)
{
    uk_table_sweep(&sources->users, free_list, NULL);
    if (sources->everyone)
        free_list(&sources->everyone->node, NULL);
    *sources = (uk_sources){0};
}

/* IPv4 is kept mapped, yet ::/0 is not meant to let it in. */
static bool covers(const prefix *network, const uk_address *from)
{
    return is_within(from->ip, network) && uk_ip_is_v4(from->ip) == uk_ip_is_v4(network->ip) &&
           uk_zone_covers(uk_span_of_text(network->zone), from->scope);
}

static uk_source_verdict judge(const uk_source_list *list, const uk_address *from)
{
    if (!list)
        return UK_SOURCE_ALLOWED;
    if (list->closed)
        return UK_SOURCE_CLOSED;
    bool allowed = from->kind == UK_UNIX_SOCKET && list->unix_sockets;
    for (size_t i = 0; from->kind == UK_IP_ADDRESS && !allowed && i < list->count; i++)
        allowed = covers(&list->prefixes[i], from);
    return allowed ? UK_SOURCE_ALLOWED : UK_SOURCE_OUTSIDE;
}

uk_source_verdict uk_sources_judge_any(const uk_sources *sources, const uk_address *from)
{
    return sources->closed ? UK_SOURCE_CLOSED : judge(sources->everyone, from);
}

uk_source_verdict uk_sources_judge_user(const uk_sources *sources, uk_span name,
                                        const uk_address *from)
{
    return judge(find_list(sources, name), from);
}

typedef struct {
    uk_sources_visitor *visit;
    void *context;
} tour;

static bool visit_list(uk_node *node, void *context)
{
    const uk_source_list *list = (const uk_source_list *)node;
    const tour *t = context;
    t->visit(list->name, list->closed ? 0 : list->count + list->unix_sockets, t->context);
    return false;
}

void uk_sources_each(const uk_sources *sources, uk_sources_visitor *visit, void *context)
{
    tour t = {visit, context};
    if (sources->closed) {
        visit("*", 0, context);
        return;
    }
    if (sources->everyone)
        visit_list(&sources->everyone->node, &t);
    uk_table_sweep((uk_table *)&sources->users, visit_list, &t); /* which removes none */
}
