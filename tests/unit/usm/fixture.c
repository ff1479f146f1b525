#include "fixture.h"

#include "usm/init.h"
#include "usm/outgoing.h"
#include "usm/base/text.h"

#include <stdio.h>
#include <stdlib.h>

static uk_key_cache key_cache;

packet from_hex(const char *hex)
{
    packet p = {0};
    assert_true(!*hex || uk_unhex(hex, p.octets, sizeof p.octets, &p.len));
    return p;
}

void assert_hex(const uint8_t *octets, const char *hex)
{
    packet expected = from_hex(hex);
    assert_memory_equal(octets, expected.octets, expected.len);
}

uk_user *make_user(const char *line)
{
    uk_user_line parsed;
    assert_null(uk_user_line_parse(line, &parsed));
    uk_user *user = uk_user_from_line(&parsed, &key_cache);
    assert_non_null(user);
    return user;
}

packet make_message(recipe r)
{
    static unsigned id = 0x1000;
    uk_user *user = make_user(r.line ? r.line : OPS);
    uk_level level = r.level ? r.level : user->is.priv ? UK_AUTH_PRIV : UK_AUTH;
    uk_pdu_type type = r.type ? r.type : UK_PDU_GET;
    unsigned flags = (level >= UK_AUTH) + 2U * (level == UK_AUTH_PRIV) +
                     4U * (uk_pdu_is_confirmed(type) != r.flip_reportable);

    char hex[128];
    snprintf(hex, sizeof hex, "020103300f0203%06x020205c00401%02x020103", 0x10000 + id++, flags);
    packet header = from_hex(hex);
    snprintf(hex, sizeof hex, "301104000400%02x0b0201010201000201003000", type);
    packet scoped = from_hex(r.scoped_hex ? r.scoped_hex : hex);
    uk_outgoing msg = {
        .header = span_of(&header),
        .engine = uk_span_of_text(r.engine ? r.engine : HERE),
        .time = r.time,
        .user = user->is.name,
        .level = level,
        .scoped_pdu = span_of(&scoped),
    };
    msg.keys = uk_user_keys(user, msg.engine, level);
    assert_non_null(msg.keys);

    packet out = {.len = uk_outgoing_size(&msg)};
    assert_true(uk_generate_outgoing(&msg, out.octets));
    uk_keys_release(msg.keys);
    uk_user_free(user);
    return out;
}

int station_setup(void **state)
{
    station *s = calloc(1, sizeof *s);
    if (!s)
        return -1;
    uk_policy_init(&s->policy);
    s->engines.max = UK_ENGINES_DEFAULT_MAX;
    s->guard.capacity = UK_REPLAY_DEFAULT_CAPACITY;
    s->receiver = (uk_receiver){.role = UK_RECEIVER,
                                .engine = uk_span_of_text(HERE),
                                .time = NOW,
                                .policy = &s->policy,
                                .engines = &s->engines,
                                .guard = &s->guard};
    *state = s;
    return 0;
}

int station_teardown(void **state)
{
    station *s = *state;
    uk_keys_release(s->outcome.keys);
    uk_directory_clear(&s->users);
    uk_replay_clear(&s->guard);
    uk_engines_set_max(&s->engines, 0);
    uk_policy_clear(&s->policy);
    free(s);
    return 0;
}

uk_user *add_user(station *s, const char *line)
{
    uk_user *user = make_user(line);
    assert_true(uk_directory_add(&s->users, user));
    return user;
}

const char *configure(station *s, const char *token, const char *text)
{
    for (size_t i = 0; i < UK_POLICY_TOKEN_COUNT; i++)
        if (strcmp(uk_policy_tokens[i].token, token) == 0)
            return uk_policy_tokens[i].apply(&s->policy, text);
    fail_msg("no token %s", token);
    return NULL;
}

uk_status receive(station *s, const packet *message)
{
    uk_message msg;
    uk_keys_release(s->outcome.keys);
    s->outcome = (uk_outcome){.status = UK_BAD_PARAMETERS};
    if (uk_message_parse(span_of(message), &msg) == UK_PARSED) {
        uk_candidates candidates = {0};
        uk_directory_match(&s->users, msg.user, msg.engine, &candidates);
        uk_process_incoming(&s->receiver, &msg, &candidates, s->plaintext, &s->outcome);
    }
    /* Every refusal has a hint, whole and fit for a quoted log field. */
    size_t len = strlen(uk_message_hint(&msg, &s->outcome, s->hint));
    assert_int_equal(len > 0, uk_status_reason(s->outcome.status) != UK_NOT_REFUSED);
    assert_true(len < UK_HINT_SIZE - 1 && !strpbrk(s->hint, "\"\n"));
    return s->outcome.status;
}

uk_status receive_new(station *s, recipe r)
{
    packet message = make_message(r);
    return receive(s, &message);
}

int run_on_both_backends(const struct CMUnitTest *tests, size_t count)
{
    int failed = !uk_init();
    for (uk_backend backend = UK_NATIVE; backend <= UK_OPENSSL; backend++) {
        uk_set_backend(backend);
        failed += _cmocka_run_group_tests(uk_backend_name(backend), tests, count, NULL, NULL);
        uk_key_cache_wipe(&key_cache);
    }
    return failed;
}
