/* What follows a config token, read as a user and as each policy line. */
#include "fuzz.h"
#include "usm/config/policy.h"
#include "usm/config/secret_source.h"

#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

/* We rewrite createUser lines for the host, so we must split them as it would have. */
static void check_words(const char *text)
{
    char ours[UK_PASSPHRASE_MAX + 1];
    char theirs[UK_PASSPHRASE_MAX + 1];
    for (const char *rest = skip_white_const(text); rest;) {
        rest = copy_nword_const(rest, theirs, sizeof theirs);
        FUZZ_CHECK(!uk_next_word(&text, ours) && strcmp(ours, theirs) == 0);
    }
    FUZZ_CHECK(!uk_next_word(&text, ours) && !ours[0]);
}

/* Stands in for uk_user_line_derive(), which costs a megabyte of hashing. */
static void make_key(const uk_user_line *line, uk_secret *secret)
{
    if (secret->kind != UK_PASSPHRASE)
        return;
    secret->kind = UK_MASTER_KEY;
    secret->len = line->auth->key_len;
}

static void check_round_trip(uk_user_line *line)
{
    make_key(line, &line->auth_secret);
    make_key(line, &line->priv_secret);
    uk_user *user = uk_user_from_line(line, NULL);
    FUZZ_CHECK(user && uk_user_is_usable(user, line->priv   ? UK_AUTH_PRIV
                                               : line->auth ? UK_AUTH
                                                            : UK_NO_AUTH));
    char text[UK_USER_LINE_SIZE];
    uk_user_line again;
    uk_user_line_format(line, text);
    FUZZ_CHECK(!uk_user_line_parse(text, &again) && again.keep_master_key == line->keep_master_key);
    check_words(text);

    uk_user *twin = uk_user_from_line(&again, NULL);
    FUZZ_CHECK(twin && uk_user_has_keys(twin, &user->is) &&
               uk_span_equal(twin->is.name, user->is.name) &&
               uk_span_equal(twin->is.engine, user->is.engine));
    uk_user_free(twin);
    uk_user_free(user);
}

/* A line with no source means the same to both tokens. Nothing is opened. */
static void check_own_line(const char *text, const uk_user_line *as_create_user)
{
    uk_user_line line;
    if (uk_user_line_parse_own(text, &line))
        return;
    check_words(text);
    bool at_hand = line.auth_secret.source == UK_AT_HAND && line.priv_secret.source == UK_AT_HAND;
    FUZZ_CHECK(line.auth && at_hand == (as_create_user != NULL));
}

/* The input as all that a -f file holds. */
static void check_content(uk_span content)
{
    for (uk_secret_kind kind = UK_PASSPHRASE; kind <= UK_LOCALIZED_KEY; kind++) {
        uk_secret secret = {.kind = kind, .source = UK_IN_FILE};
        if (uk_secret_decode(&secret, content))
            continue;
        FUZZ_CHECK(secret.kind == kind && secret.source == UK_AT_HAND && secret.len > 0);
        FUZZ_CHECK(kind == UK_PASSPHRASE
                       ? memmem(content.data, content.len, secret.octets, secret.len) &&
                             !memchr(secret.octets, '\n', secret.len)
                       : secret.len <= UK_KEY_MAX);
    }
}

/* A line that cannot be read leaves the strictest setting that it could have meant. */
static void check_policy(const uk_policy_token *token, const char *text)
{
    uk_policy policy;
    uk_policy_init(&policy);
    if (token->apply(&policy, text)) {
        FUZZ_CHECK(policy.relaxed_users.table.count == 0);
        FUZZ_CHECK(!token->restricts || policy.lockout || policy.replay_guard ||
                   policy.backend == UK_OPENSSL || policy.ignore_saved_users ||
                   uk_sources_restrict(&policy.sources) || policy.known_engines_lost);
    }
    FUZZ_CHECK(policy.max_engines > 0);
    uk_policy_clear(&policy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FUZZ_CHECK(uk_init());
    char *text = (char *)fuzz_copy((uk_span){data, size}, 1);
    uk_user_line line;
    bool is_user = !uk_user_line_parse(text, &line);
    check_own_line(text, is_user ? &line : NULL);
    check_content((uk_span){data, size});
    if (is_user) {
        check_words(text);
        check_round_trip(&line);
    }
    for (size_t i = 0; i < UK_POLICY_TOKEN_COUNT; i++)
        check_policy(&uk_policy_tokens[i], text);
    free(text);
    return 0;
}
