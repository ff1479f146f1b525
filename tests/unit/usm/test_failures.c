/* Each allocation and each call into OpenSSL fails in turn. We may give up, but never go wrong. */
#include "../../probes/frail.h"
#include "fixture.h"
#include "usm/init.h"
#include "usm/outgoing.h"

#define KEY "0x000102030405060708090a0b0c0d0e0f10111213"
#define SCOPED_TRAP "301104000400a70b0201010201000201003000"

static struct {
    long calls, first, count;
    const char *previous;
} plan;

/* What a verification says when its turn to fail has come. */
bool frail_verdict;

bool frail_fails(const char *function)
{
    /* A passphrase takes a thousand of these in a row; one will do. */
    if (function == plan.previous && strcmp(function, "EVP_DigestUpdate") == 0)
        return false;
    plan.previous = function;
    return plan.count && ++plan.calls >= plan.first && plan.calls - plan.first < plan.count;
}

/* Runs `attempt` with every run of one or two calls failing. It returns whether it got through. */
static void fail_each_call(bool (*attempt)(const void *), const void *context)
{
    long gave_up = 0;
    for (long count = 1; count <= 2; count++) {
        for (long first = 1;; first++) {
            plan.calls = 0;
            plan.first = first;
            plan.count = count;
            bool done = attempt(context);
            plan.count = 0;
            gave_up += !done;
            if (plan.calls < first) {
                assert_true(done);
                break;
            }
        }
    }
    assert_true(gave_up > 0);
}

static uk_user *try_user(const char *text, uk_key_cache *cache)
{
    uk_user_line line;
    assert_null(uk_user_line_parse(text, &line));
    return uk_user_from_line(&line, cache);
}

static bool derive(const void *expected)
{
    uk_key_cache cache = {0};
    uk_user *user = try_user("u SHA passphrase AES-256-C passphrase", &cache);
    uk_keys *keys = user ? uk_user_keys(user, uk_span_of_text(HERE), UK_AUTH_PRIV) : NULL;
    const uk_keys *right = expected;
    if (keys) {
        assert_memory_equal(keys->auth.octets, right->auth.octets, UK_KEY_MAX);
        assert_memory_equal(keys->priv.octets, right->priv.octets, UK_PRIV_KEY_MAX);
    }
    uk_keys_release(keys);
    uk_user_free(user);
    uk_key_cache_wipe(&cache);
    return keys != NULL;
}

static void keys_are_right_or_absent(void **state)
{
    (void)state;
    uk_user *user = make_user("u SHA passphrase AES-256-C passphrase");
    uk_keys *keys = uk_user_keys(user, uk_span_of_text(HERE), UK_AUTH_PRIV);
    fail_each_call(derive, keys);
    uk_keys_release(keys);
    uk_user_free(user);
}

static bool try_to_send(uk_user *user, packet *out)
{
    const packet header = from_hex("020103300d020101020205c0040103020103");
    const packet scoped = from_hex(SCOPED_TRAP);
    uk_outgoing msg = {span_of(&header), uk_span_of_text(THERE), NOW,
                       user->is.name,    UK_AUTH_PRIV,           NULL,
                       span_of(&scoped)};
    msg.keys = uk_user_keys(user, msg.engine, msg.level);
    bool sent = msg.keys && uk_generate_outgoing(&msg, out->octets);
    out->len = sent ? uk_outgoing_size(&msg) : 0;
    uk_keys_release(msg.keys);
    return sent;
}

/* A trap is taken at most once, and a forgery never. */
static bool try_to_receive(station *s, packet *trap)
{
    const packet scoped = from_hex(SCOPED_TRAP);
    assert_null(memmem(trap->octets, trap->len, scoped.octets, scoped.len));
    bool taken = receive(s, trap) == UK_OK;
    if (taken) {
        assert_true(uk_span_equal(s->outcome.pdu.encoded, span_of(&scoped)));
        assert_int_equal(s->engines.table.count, 1);
        assert_int_not_equal(receive(s, trap), UK_OK);
    }
    trap->octets[trap->len - 1] ^= 1;
    assert_int_equal(receive(s, trap) == UK_OK || s->outcome.authentic, false);
    return taken;
}

static bool exchange(const void *line)
{
    void *state;
    if (station_setup(&state) != 0)
        return false;
    station *s = state;
    s->policy.replay_guard = true;
    s->guard.capacity = 4;
    packet trap;
    uk_user *sender = try_user(line, NULL);
    uk_user *receiver = try_user(line, NULL);
    bool known = receiver && uk_directory_add(&s->users, receiver);
    bool done = known && sender && try_to_send(sender, &trap) && try_to_receive(s, &trap);
    uk_user_free(sender);
    uk_user_free(known ? NULL : receiver);
    station_teardown(&state);
    return done;
}

static void a_message_gets_through_intact_or_not_at_all(void **state)
{
    (void)state;
    fail_each_call(exchange, "u SHA -m " KEY " DES");
    fail_each_call(exchange, "u SHA -m " KEY " AES-256");
}

static bool relax(const void *unused)
{
    (void)unused;
    static station s;
    bool done = !configure(&s, "usmkitClock", "relaxed ops");
    assert_int_equal(uk_policy_is_relaxed(&s.policy, uk_span_of_text("ops")), done);
    uk_policy_clear(&s.policy);
    return done;
}

static void a_clock_stays_strict_and_says_so(void **state)
{
    (void)state;
    fail_each_call(relax, NULL);
}

static bool seed(const void *unused)
{
    (void)unused;
    return uk_salt_seed() && uk_table_seed();
}

static bool self_test(const void *unused)
{
    (void)unused;
    return uk_self_test();
}

static void starting_up_notices(void **state)
{
    (void)state;
    fail_each_call(seed, NULL);
    fail_each_call(self_test, NULL);
    frail_verdict = true;
    fail_each_call(self_test, NULL);
    frail_verdict = false;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(starting_up_notices), /* first, as it changes the tables' hash */
        cmocka_unit_test(keys_are_right_or_absent),
        cmocka_unit_test(a_message_gets_through_intact_or_not_at_all),
        cmocka_unit_test(a_clock_stays_strict_and_says_so),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
