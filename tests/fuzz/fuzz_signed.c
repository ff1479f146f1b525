/*
 * What someone with the keys can send: an octet of settings, then records. Each is the
 * seconds that pass, a choice among namesakes, and a message to encrypt and sign.
 */
#include "judge.h"
#include "usm/auth.h"
#include "usm/base/ber.h"

enum { RECORDS_MAX = 16 };

/* False if no user could. */
static bool seal(judge *j, uint8_t choice, uint8_t *octets, size_t len)
{
    uk_message msg;
    uk_candidates namesakes = {0};
    if (uk_message_parse((uk_span){octets, len}, &msg) == UK_PARSED)
        uk_directory_match(&j->users, msg.user, msg.engine, &namesakes);
    if (namesakes.count == 0 || msg.level == UK_NO_AUTH)
        return false;

    /* A copy, so that the receiver has to derive its own keys. */
    uk_user *sender = uk_user_new(&namesakes.users[choice % namesakes.count]->is);
    uk_keys *keys = uk_user_keys(sender, msg.engine, msg.level);
    uk_span body;
    if (keys && msg.level == UK_AUTH_PRIV && msg.priv_params.len == UK_SALT_LEN &&
        uk_ber_read(&msg.data, UK_BER_OCTETS, &body))
        uk_encrypt(&keys->priv, msg.time, msg.priv_params.data, body,
                   octets + (body.data - octets));
    bool sealed = keys && authenticateOutgoingMsg(&keys->auth, octets, len);
    uk_keys_release(keys);
    uk_user_free(sender);
    return sealed;
}

/* The docs name the exceptions: relaxed clocks, and engines that the cap has evicted. */
static bool guard_is_complete(const judge *j)
{
    return j->policy.replay_guard && j->policy.relaxed_users.table.count == 0 &&
           j->engines.evictions == 0 && !j->receiver.session_clock &&
           j->receiver.role != UK_OBSERVER;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uk_span in = {data, size};
    uk_span accepted[RECORDS_MAX];
    size_t count = 0;
    uk_pdu_type type;
    judge j;
    judge_open(&j, fuzz_octet(&in));
    for (int i = 0; i < RECORDS_MAX && in.len; i++) {
        uk_span record = fuzz_record(&in);
        j.receiver.now += fuzz_octet(&record);
        uint8_t choice = fuzz_octet(&record);
        uint8_t *octets = fuzz_copy(record, 0);
        const uk_span message = {octets, record.len};
        if (seal(&j, choice, octets, record.len) && judge_receive(&j, message, &type) == UK_OK &&
            !uk_pdu_is_response(type))
            accepted[count++] = message;
        else
            free(octets);
    }
    for (size_t i = 0; i < count; i++) {
        FUZZ_CHECK(!guard_is_complete(&j) || judge_receive(&j, accepted[i], &type) != UK_OK);
        free((void *)accepted[i].data);
    }
    judge_close(&j);
    return 0;
}
