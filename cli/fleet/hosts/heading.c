#include "heading.h"

#include "usm/base/span.h"

#include <ctype.h>
#include <strings.h>

enum { WORD_MAX = 40 };

static const struct {
    unsigned says;
    const char *words;
} vocabulary[] = {
    {FL_SAYS_ADDRESS, "ip ipv ipv4 ipv6 ip4 ip6 addr address adresse adres interface agent"},
    {FL_SAYS_HOST, "host fqdn target"},
    {FL_SAYS_DNS, "dns"},
    {FL_SAYS_NAME, "name device node caption"},
    {FL_SAYS_KIND, "switch router server system"},
    {FL_SAYS_MANAGED, "management mgmt mgt primary polling overwrite"},
    {FL_SAYS_MANAGED | FL_SAYS_SNMP, "snmp"},
    {FL_SAYS_MANAGED | FL_SAYS_LOGIN, "ansible"},
    {FL_SAYS_LOGIN, "ssh"},
    {FL_SAYS_PORT, "port"},
    {FL_SAYS_TRANSPORT, "transport protocol proto"},
    {FL_SAYS_OTHER,
     "gateway gw mask netmask subnet prefix broadcast nameserver ntp syslog radius "
     "tacacs trap proxy poller collector jump bastion parent peer neighbor neighbour "
     "oob console ilo idrac ipmi bmc nat secondary additional old previous "
     "version firmware software oid mac context password secret community"},
    {0, "sys udp v4 v6 or inventory attribute extension data"},
};

/* How much of the text's start is a word that we know, the longest if there are several. */
static size_t match(const char *text, size_t len, unsigned *says)
{
    size_t best = 0;
    for (size_t i = 0; i < UK_COUNT(vocabulary); i++) {
        for (const char *word = vocabulary[i].words; *word; word += *word == ' ') {
            size_t word_len = strcspn(word, " ");
            if (word_len > best && word_len <= len && strncasecmp(text, word, word_len) == 0) {
                best = word_len;
                *says = vocabulary[i].says;
            }
            word += word_len;
        }
    }
    return best;
}

static bool is_plural_ending(const char *text, size_t len)
{
    return (len == 1 && tolower((unsigned char)*text) == 's') ||
           (len == 2 && strncasecmp(text, "es", 2) == 0);
}

/* Words may be run together, as in mgmtipaddress. */
static unsigned read_word(const char *word, size_t len)
{
    unsigned all = 0;
    for (size_t at = 0, known; at < len; at += known) {
        unsigned says = 0;
        known = len > WORD_MAX ? 0 : match(word + at, len - at, &says);
        if (!known && !(at && is_plural_ending(word + at, len - at)))
            return FL_SAYS_MORE;
        if (!known) /* "Ports" are those that a scanner found open, or a switch's */
            return all | (all & FL_SAYS_PORT ? FL_SAYS_MORE : 0);
        all |= says;
    }
    return all;
}

static bool is_letter(char c)
{
    return isalnum((unsigned char)c) || (unsigned char)c > 0x7f;
}

unsigned fl_heading_says(const char *heading)
{
    unsigned says = 0;
    for (const char *at = heading; *at;) {
        size_t len = is_letter(*at);
        while (len && is_letter(at[len]) &&
               !(islower((unsigned char)at[len - 1]) && isupper((unsigned char)at[len])))
            len++;
        says |= read_word(at, len);
        at += len ? len : 1;
    }
    bool is_name_server = (says & FL_SAYS_DNS) && (says & FL_SAYS_KIND);
    return says | (is_name_server ? FL_SAYS_OTHER : 0);
}

bool fl_same_heading(const char *a, const char *b)
{
    for (;; a++, b++) {
        while (*a && !is_letter(*a))
            a++;
        while (*b && !is_letter(*b))
            b++;
        if (!*a || tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return !*a && !*b;
    }
}
