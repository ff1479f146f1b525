#include "judge.h"

#include "usm/message_hint.h"
#include "usm/outgoing.h"
#include "usm/base/text.h"

#include <openssl/hmac.h>

enum { ROLE = 3, GUARD = 4, RELAXED = 8, FORBID = 16, SESSION = 32, OPENSSL = 64, LOCKOUT = 128 };

/* seeds.py knows these too. Master keys, since a passphrase costs a megabyte of hashing. */
static const struct {
    const char *name, *engine, *auth, *priv;
    uk_secret_kind kind;
} users[] = {
    {"open", "", "", "", UK_NO_SECRET},
    {"auth", "", "SHA-512", "", UK_MASTER_KEY},
    {"old", "", "MD5", "DES", UK_MASTER_KEY},
    {"ops", "", "SHA", "AES", UK_MASTER_KEY},
    {"ops", "", "SHA", "AES-256", UK_MASTER_KEY},
    {"ops", "", "SHA-256", "3DES", UK_MASTER_KEY},
    {"ops", "there", "SHA-224", "AES-192-C", UK_MASTER_KEY},
    {"keyless", "here", "SHA", "AES", UK_NO_SECRET},
};

static void add_user(judge *j, size_t i)
{
    uint8_t key[UK_KEY_MAX];
    memset(key, 'k', sizeof key);
    uk_user *user = uk_user_new(&(uk_user_view){
        .name = uk_span_of_text(users[i].name),
        .engine = uk_span_of_text(users[i].engine),
        .auth = uk_auth_by_name(users[i].auth, UK_WHOLE_NAME),
        .priv = uk_priv_by_name(users[i].priv, UK_WHOLE_NAME),
        .auth_key = {users[i].kind, {key, sizeof key}},
        .priv_key = {users[i].kind, {key, sizeof key}},
    });
    FUZZ_CHECK(user && uk_directory_add(&j->users, user));
}

void judge_open(judge *j, uint8_t settings)
{
    FUZZ_CHECK(uk_init());
    uk_set_backend(settings & OPENSSL ? UK_OPENSSL : UK_NATIVE);
    /* Tables this small overflow within one input. */
    *j = (judge){.engines.max = 3, .guard.capacity = 3};
    j->receiver = (uk_receiver){.role = (uk_role)(settings & ROLE),
                                .engine = uk_span_of_text("here"),
                                .time = {5, 1000},
                                .policy = &j->policy,
                                .engines = &j->engines,
                                .guard = &j->guard,
                                .session_clock = settings & SESSION ? &j->session_clock : NULL};
    j->policy.replay_guard = settings & GUARD;
    j->policy.forbidden_auth[0] = j->policy.forbidden_priv[1] = settings & FORBID;
    j->policy.lockout = settings & LOCKOUT ? "of a test" : NULL;
    if (settings & RELAXED) {
        uk_user *relaxed = uk_user_new(&(uk_user_view){.name = uk_span_of_text("ops")});
        FUZZ_CHECK(relaxed && uk_directory_add(&j->policy.relaxed_users, relaxed));
    }
    for (size_t i = 0; i < UK_COUNT(users); i++)
        add_user(j, i);
}

void judge_close(judge *j)
{
    uk_directory_clear(&j->users);
    uk_replay_clear(&j->guard);
    uk_engines_set_max(&j->engines, 0);
    uk_policy_clear(&j->policy);
}

static void check_mac_with_openssl(const uk_message *msg, const uk_auth_key *key)
{
    uint8_t tag[EVP_MAX_MD_SIZE];
    uint8_t *zeroed = fuzz_copy(msg->whole, 0);
    memset(zeroed + (msg->auth_params.data - msg->whole.data), 0, msg->auth_params.len);
    FUZZ_CHECK(HMAC(EVP_get_digestbyname(key->protocol->openssl_name), key->octets,
                    (int)key->protocol->key_len, zeroed, msg->whole.len, tag, NULL));
    FUZZ_CHECK(uk_span_equal(msg->auth_params, (uk_span){tag, key->protocol->mac_len}));
    free(zeroed);
}

/* What we accept, we can send again under the same keys, and read back. */
static void check_echo(const uk_message *msg, const uk_outcome *outcome)
{
    uint8_t header[] = {2, 1, 3, 0x30, 12, 2, 1, 1, 2, 1, 1, 4, 1, 0, 2, 1, 3};
    header[13] = msg->level == UK_AUTH_PRIV ? 3 : msg->level == UK_AUTH;
    const uk_outgoing echo = {
        {header, sizeof header}, msg->engine,         msg->time, msg->user, msg->level,
        outcome->keys,           outcome->pdu.encoded};
    size_t size = uk_outgoing_size(&echo);
    uint8_t *octets = malloc(2 * size);
    uk_message parsed;
    FUZZ_CHECK(octets && uk_generate_outgoing(&echo, octets + size));
    FUZZ_CHECK(uk_message_parse((uk_span){octets + size, size}, &parsed) == UK_PARSED);

    uk_outcome again;
    uk_process_incoming(&(uk_receiver){.role = UK_OBSERVER}, &parsed,
                        &(uk_candidates){outcome->user != NULL, {outcome->user}}, octets, &again);
    FUZZ_CHECK(again.status == UK_OK && uk_span_equal(again.pdu.encoded, outcome->pdu.encoded));
    uk_keys_release(again.keys);
    free(octets);
}

static void check_accepted(const judge *j, const uk_message *msg, const uk_outcome *outcome)
{
    bool is_own = uk_span_equal(msg->engine, j->receiver.engine);
    bool judges = j->receiver.role != UK_OBSERVER;
    FUZZ_CHECK(!judges || is_own || !uk_pdu_is_confirmed(outcome->pdu.type));
    FUZZ_CHECK(fuzz_is_plain(uk_report_hint(uk_report_of(&outcome->pdu))));
    check_echo(msg, outcome);
    if (msg->level == UK_NO_AUTH)
        return;

    const uk_user_view *user = &outcome->user->is;
    FUZZ_CHECK(uk_span_equal(user->name, msg->user));
    FUZZ_CHECK(!uk_policy_forbids(&j->policy, user->auth, user->priv, msg->level));
    FUZZ_CHECK(!judges || !is_own ||
               (msg->time.boots == 5 && msg->time.time >= 850 && msg->time.time <= 1150));
    check_mac_with_openssl(msg, &outcome->keys->auth);
}

static void check_text(const uk_message *msg, const uk_outcome *outcome)
{
    char hint[UK_HINT_SIZE];
    char name[UK_ESCAPED_SIZE(UK_NAME_MAX)];
    size_t len = strlen(uk_message_hint(msg, outcome, hint));
    FUZZ_CHECK((len > 0) == (uk_status_reason(outcome->status) != UK_NOT_REFUSED));
    FUZZ_CHECK(len < sizeof hint - 1 && fuzz_is_plain(hint));
    FUZZ_CHECK(fuzz_is_plain(uk_escape(msg->user, name, sizeof name)) && !strchr(name, '='));
}

uk_status judge_receive(judge *j, uk_span octets, uk_pdu_type *type)
{
    uk_message msg;
    uk_outcome outcome = {.status = UK_BAD_PARAMETERS};
    const judge before = *j;
    uint8_t *plaintext = NULL;
    if (uk_message_parse(octets, &msg) == UK_PARSED) {
        uk_candidates candidates = {0};
        uk_directory_match(&j->users, msg.user, msg.engine, &candidates);
        plaintext = fuzz_copy((uk_span){NULL, 0}, msg.data.len);
        uk_process_incoming(&j->receiver, &msg, &candidates, plaintext, &outcome);
        for (size_t i = 0; i < msg.data.len && outcome.status != UK_OK; i++)
            FUZZ_CHECK(plaintext[i] == 0);
    }
    check_text(&msg, &outcome);
    if (outcome.status == UK_OK)
        check_accepted(j, &msg, &outcome);
    if (outcome.status != UK_OK || !outcome.authentic)
        FUZZ_CHECK(j->engines.queue.newest == before.engines.queue.newest &&
                   j->guard.next == before.guard.next &&
                   j->session_clock.latest.time == before.session_clock.latest.time);
    FUZZ_CHECK(j->engines.table.count <= j->engines.max &&
               j->guard.table.count <= j->guard.capacity);

    *type = outcome.pdu.type;
    uk_keys_release(outcome.keys);
    free(plaintext);
    return outcome.status;
}
