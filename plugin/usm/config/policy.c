#include "policy.h"

#include "usm/store/engines.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { ENGINES_LIMIT = 100000000, DEFAULT_BURST = 20, BURST_LIMIT = 1000000 };

typedef char word_buffer[UK_PASSPHRASE_MAX + 1];

void uk_policy_init(uk_policy *policy)
{
    *policy = (uk_policy){
        .max_engines = UK_ENGINES_DEFAULT_MAX,
        .backend = UK_BY_OPENSSL_POLICY,
        .burst_threshold = DEFAULT_BURST,
    };
}

void uk_policy_clear(uk_policy *policy)
{
    uk_directory_clear(&policy->relaxed_users);
    uk_directory_clear(&policy->overridden_users);
    uk_sources_clear(&policy->sources);
    uk_known_free(policy->known_engines);
    policy->known_engines = NULL;
}

uk_policy uk_policy_for_peer(const uk_policy *general, const uk_policy *peers_own)
{
    uk_policy both = *general;
    for (size_t i = 0; i < UK_AUTH_COUNT; i++)
        both.forbidden_auth[i] |= peers_own->forbidden_auth[i];
    for (size_t i = 0; i < UK_PRIV_COUNT; i++)
        both.forbidden_priv[i] |= peers_own->forbidden_priv[i];
    if (peers_own->lockout)
        both.lockout = peers_own->lockout;
    if (peers_own->known_engines) {
        both.known_engines = peers_own->known_engines;
        both.refuse_unlisted = peers_own->refuse_unlisted;
    }
    both.known_engines_lost |= peers_own->known_engines_lost;
    both.peers_own = peers_own;
    return both;
}

const uk_protocol_id *uk_policy_forbids(const uk_policy *policy, const uk_auth_protocol *auth,
                                        const uk_priv_protocol *priv, uk_level level)
{
    if (level >= UK_AUTH && (policy->lockout || policy->forbidden_auth[auth - uk_auth_protocols]))
        return &auth->id;
    if (level == UK_AUTH_PRIV && policy->forbidden_priv[priv - uk_priv_protocols])
        return &priv->id;
    return NULL;
}

static bool lists(const uk_directory *names, uk_span name)
{
    uk_candidates found;
    found.count = 0;
    uk_directory_find(names, name, (uk_span){NULL, 0}, &found);
    return found.count > 0;
}

/* False without memory. */
static bool enlist(uk_directory *names, const char *name)
{
    if (lists(names, uk_span_of_text(name)))
        return true;
    uk_user *user = uk_user_new(&(uk_user_view){.name = uk_span_of_text(name)});
    if (user && uk_directory_add(names, user))
        return true;
    uk_user_free(user);
    return false;
}

bool uk_policy_is_relaxed(const uk_policy *policy, uk_span name)
{
    return lists(&policy->relaxed_users, name) ||
           (policy->peers_own && lists(&policy->peers_own->relaxed_users, name));
}

bool uk_policy_overrides(const uk_policy *policy, uk_span name)
{
    return lists(&policy->overridden_users, name) ||
           (policy->peers_own && lists(&policy->peers_own->overridden_users, name));
}

static bool read_word(const char **text, word_buffer word)
{
    return !uk_next_word(text, word) && word[0];
}

static bool at_end(const char *text)
{
    word_buffer word;
    return !uk_next_word(&text, word) && !word[0];
}

static bool is_only(const char *text, const char *expected)
{
    word_buffer word;
    return read_word(&text, word) && strcasecmp(word, expected) == 0 && at_end(text);
}

/* Net-SNMP's spellings. */
static bool is_yes(const char *text)
{
    return is_only(text, "yes") || is_only(text, "true") || is_only(text, "1");
}

static bool is_no(const char *text)
{
    return is_only(text, "no") || is_only(text, "false") || is_only(text, "0");
}

/* A number from 1 to `limit`, or else 0. */
static uint32_t read_count(const char *text, uint32_t limit)
{
    word_buffer word;
    if (!read_word(&text, word) || !at_end(text) || word[strspn(word, "0123456789")])
        return 0;
    unsigned long count = strtoul(word, NULL, 10);
    return count <= limit ? (uint32_t)count : 0;
}

static bool forbid_one(uk_policy *policy, const char *name)
{
    const uk_auth_protocol *auth = uk_auth_by_name(name, UK_WHOLE_NAME);
    const uk_priv_protocol *priv = uk_priv_by_name(name, UK_WHOLE_NAME);
    if (auth)
        policy->forbidden_auth[auth - uk_auth_protocols] = true;
    if (priv)
        policy->forbidden_priv[priv - uk_priv_protocols] = true;
    return auth || priv;
}

/* A word may be a list with commas, or a comma alone. Adds the names in it to `count`. */
static bool forbid_list(uk_policy *policy, char *word, size_t *count)
{
    char *rest = NULL;
    for (char *name = strtok_r(word, ",", &rest); name; name = strtok_r(NULL, ",", &rest)) {
        if (!forbid_one(policy, name))
            return false;
        ++*count;
    }
    return true;
}

static const char *apply_forbid(uk_policy *policy, const char *text)
{
    word_buffer word;
    size_t count = 0;
    while (read_word(&text, word) && forbid_list(policy, word, &count))
        if (at_end(text) && count > 0)
            return NULL;
    policy->lockout = "a usmkitForbid line could not be read";
    return "expected protocol names, such as MD5 DES; any might have been meant, so all are "
           "forbidden until this line is mended";
}

static const char *apply_replay_guard(uk_policy *policy, const char *text)
{
    policy->replay_guard = !is_no(text);
    return is_yes(text) || is_no(text) ? NULL : "expected yes or no; taken as yes";
}

static const char *apply_crypto(uk_policy *policy, const char *text)
{
    bool native = is_only(text, "native");
    policy->backend = native ? UK_NATIVE : UK_OPENSSL;
    return native || is_only(text, "openssl") ? NULL
                                              : "expected native or openssl; taken as openssl";
}

static const char *apply_max_engines(uk_policy *policy, const char *text)
{
    uint32_t count = read_count(text, ENGINES_LIMIT);
    if (count == 0)
        return "expected a number from 1 to 100000000; the cap is unchanged";
    policy->max_engines = count;
    return NULL;
}

static const char *apply_clock(uk_policy *policy, const char *text)
{
    word_buffer mode;
    word_buffer name;
    if (!read_word(&text, mode) || strcasecmp(mode, "relaxed") != 0 || !read_word(&text, name) ||
        strlen(name) > UK_NAME_MAX || !at_end(text))
        return "expected the word relaxed and one user name; clocks stay strict";
    return enlist(&policy->relaxed_users, name) ? NULL : "out of memory; clocks stay strict";
}

static bool are_names(const char *text)
{
    word_buffer name;
    while (read_word(&text, name) && strlen(name) <= UK_NAME_MAX)
        if (at_end(text))
            return true;
    return false;
}

static const char *apply_override(uk_policy *policy, const char *text)
{
    word_buffer name;
    if (!are_names(text))
        return "expected user names of at most 32 octets; this line overrides nobody";
    while (read_word(&text, name))
        if (!enlist(&policy->overridden_users, name))
            return "out of memory; not all of these users are overridden";
    return NULL;
}

/* Peers remember the boots that `wall` gives, so a doubtful line must not start it. */
static const char *apply_own_clock(uk_policy *policy, const char *text)
{
    policy->wall_clock = is_only(text, "wall");
    return policy->wall_clock || is_only(text, "saved") ? NULL
                                                        : "expected saved or wall; taken as saved";
}

static const char *apply_notify(uk_policy *policy, const char *text)
{
    uint32_t count = read_count(text, BURST_LIMIT);
    policy->burst_threshold = is_no(text) ? 0 : count ? count : DEFAULT_BURST;
    return count || is_yes(text) || is_no(text)
               ? NULL
               : "expected yes, no or a number from 1 to 1000000; taken as yes";
}

static const char *apply_hints(uk_policy *policy, const char *text)
{
    policy->hints = is_no(text)               ? UK_HINTS_NO
                    : is_only(text, "syslog") ? UK_HINTS_SYSLOG
                                              : UK_HINTS_YES;
    return policy->hints != UK_HINTS_YES || is_yes(text)
               ? NULL
               : "expected yes, no or syslog; taken as yes";
}

static const char *apply_saved_users(uk_policy *policy, const char *text)
{
    policy->ignore_saved_users = !is_only(text, "use");
    return is_only(text, "use") || is_only(text, "ignore")
               ? NULL
               : "expected use or ignore; taken as ignore";
}

static const char *apply_allow(uk_policy *policy, const char *text)
{
    return uk_sources_add(&policy->sources, text);
}

/* A relative path would name another file, and so an empty one, in each working directory. */
static uk_known *known_engines_at(const char *written)
{
    char path[PATH_MAX];
    bool at_home = strncmp(written, "~/", 2) == 0;
    const char *home = at_home ? secure_getenv("HOME") : "";
    bool fits = home && snprintf(path, sizeof path, "%s%s", home, written + at_home) < PATH_MAX;
    return fits && path[0] == '/' ? uk_known_shared(path) : NULL;
}

static const char *apply_known_engines(uk_policy *policy, const char *text)
{
    word_buffer path;
    bool sound = read_word(&text, path) && (at_end(text) || is_only(text, "strict"));
    uk_known *known = sound ? known_engines_at(path) : NULL;
    if (!known) {
        policy->known_engines_lost = true;
        return "expected a path that starts with / or ~/, then strict or nothing; no engine is "
               "trusted until this line is mended";
    }
    /* snmp.conf is read last, and its line for the host's pollers must not undo a receiver's. */
    if (policy->known_engines && policy->known_engines_is_programs && !policy->line_is_programs) {
        uk_known_free(known);
        return NULL;
    }
    uk_known_free(policy->known_engines);
    policy->known_engines = known;
    policy->refuse_unlisted = !at_end(text);
    policy->known_engines_is_programs = policy->line_is_programs;
    return NULL;
}

const uk_policy_token uk_policy_tokens[UK_POLICY_TOKEN_COUNT] = {
    {"usmkitAllow", "USER|* PREFIX...", apply_allow, .restricts = true},
    {"usmkitClock", "relaxed USER", apply_clock, .is_per_peer = true},
    {"usmkitCrypto", "native|openssl", apply_crypto, .restricts = true},
    {"usmkitForbid", "PROTOCOL...", apply_forbid, .restricts = true, .is_per_peer = true},
    {"usmkitHints", "yes|no|syslog", apply_hints, .restricts = false},
    {"usmkitKnownEngines", "FILE [strict]", apply_known_engines, .restricts = true,
     .is_per_peer = true},
    {"usmkitMaxEngines", "COUNT", apply_max_engines, .restricts = false},
    {"usmkitNotify", "yes|no|COUNT", apply_notify, .restricts = false},
    {"usmkitOverride", "USER...", apply_override, .is_per_peer = true},
    {"usmkitOwnClock", "saved|wall", apply_own_clock, .restricts = false},
    {"usmkitReplayGuard", "yes|no", apply_replay_guard, .restricts = true},
    {"usmkitSavedUsers", "use|ignore", apply_saved_users, .restricts = true},
};
