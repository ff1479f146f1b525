/*
 * What a device can answer to probe and rotate: an octet of settings, then a record for each
 * message. This file stands in for the socket. A record's first octet says whether the message is
 * given the right msgID and is signed, so that the fuzzer also gets past the MAC.
 */
#include "fuzz.h"

#include "fleet/search/explain.h"
#include "fleet/talk/engine_id.h"
#include "usm/auth.h"
#include "usm/base/ber.h"

enum { TAKES_ID = 1, IS_SIGNED = 2, IS_LOST = 4, MAX_FAILURES = 12 };

static const uint8_t key[] = "thirty-two octets of a known key";
static uk_span script;
static uint8_t *current;
static uint32_t sent_id;
static unsigned sent;
static bool has_signed;
static fl_user user;

bool fl_link_send(fl_link *link, uk_span message, int64_t timeout)
{
    uk_message msg;
    (void)link;
    (void)timeout;
    FUZZ_CHECK(uk_message_parse(message, &msg) == UK_PARSED);
    FUZZ_CHECK(++sent < 8 * MAX_FAILURES);
    sent_id = msg.id;
    return true;
}

/* The seeds have these four octets for both the msgID and the request-id. */
static void fill_in_ids(uint8_t *octets, size_t len)
{
    for (uint8_t *at; (at = memmem(octets, len, "\x02\x04IDID", 6));)
        for (int i = 0; i < 4; i++)
            at[2 + i] = (uint8_t)(sent_id >> (24 - 8 * i));
}

static void seal(uint8_t *octets, size_t len)
{
    uk_message msg;
    uk_span body;
    if (uk_message_parse((uk_span){octets, len}, &msg) != UK_PARSED || msg.level == UK_NO_AUTH)
        return;
    uk_user *sender = uk_user_new(&user.is);
    uk_keys *keys = uk_user_keys(sender, msg.engine, UK_AUTH_PRIV);
    if (msg.level == UK_AUTH_PRIV && msg.priv_params.len == UK_SALT_LEN &&
        uk_ber_read(&msg.data, UK_BER_OCTETS, &body))
        uk_encrypt(&keys->priv, msg.time, msg.priv_params.data, body,
                   octets + (body.data - octets));
    has_signed |= authenticateOutgoingMsg(&keys->auth, octets, len);
    uk_keys_release(keys);
    uk_user_free(sender);
}

bool fl_link_receive(fl_link *link, int64_t deadline, uk_span *message)
{
    (void)link;
    (void)deadline;
    uk_span record = fuzz_record(&script);
    uint8_t treatment = fuzz_octet(&record);
    if (record.len == 0 || record.len > FL_MESSAGE_MAX || treatment & IS_LOST)
        return false;
    free(current);
    current = fuzz_copy(record, 0);
    if (treatment & TAKES_ID)
        fill_in_ids(current, record.len);
    if (treatment & IS_SIGNED)
        seal(current, record.len);
    *message = (uk_span){current, record.len};
    return true;
}

void fl_link_rest(const fl_link *link, int64_t deadline)
{
    (void)link;
    (void)deadline;
}

bool fl_link_is_stopped(const fl_link *link)
{
    (void)link;
    return false;
}

static void converse(fl_peer *peer, bool may_vary, fl_diagnosis *diagnosis)
{
    static const uk_policy policy;
    static fl_memory memory;
    fl_shared shared = {0};
    fl_engine_parts parts;
    fl_search search = {
        .peer = peer, .shared = &shared, .memory = &memory, .request = &fl_plain_request};
    memory.count = 0;
    fl_decode_engine_id(fl_engine(peer), &parts);
    fl_engine_id_fault(fl_engine(peer));
    FUZZ_CHECK(fuzz_is_plain(parts.value));

    fl_ways_add(&search.ways, &user, may_vary, &policy);
    fl_search_run(&search);
    fl_explain_search(&search, diagnosis);
    FUZZ_CHECK(peer->failures <= MAX_FAILURES);
    FUZZ_CHECK(has_signed || (!search.user && !peer->clock.authentic));
    FUZZ_CHECK(search.user || diagnosis->verdict != FL_OK);
    fl_search_clear(&search);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static fl_peer peer;
    FUZZ_CHECK(uk_init());
    script = (uk_span){data, size};
    sent = 0;
    has_signed = false;
    uint8_t settings = fuzz_octet(&script);
    const fl_manners manners = {.retries = settings & 1, .max_failures = MAX_FAILURES};
    /* Keys that need no extending, so that no input pays for hashing a megabyte. */
    user = (fl_user){.is = {.name = uk_span_of_text("ops"),
                            .auth = uk_auth_by_name("SHA", UK_WHOLE_NAME),
                            .priv = uk_priv_by_name("AES", UK_WHOLE_NAME),
                            .auth_key = {UK_LOCALIZED_KEY, {key, 20}},
                            .priv_key = {UK_LOCALIZED_KEY, {key, 32}}},
                     .auth_left_out = settings & 2};
    peer = (fl_peer){.manners = &manners, .failures_allowed = MAX_FAILURES};

    fl_diagnosis diagnosis = {0};
    if (fl_discover(&peer))
        converse(&peer, settings & 4, &diagnosis);
    else
        fl_explain_no_discovery(&peer, &diagnosis);
    FUZZ_CHECK(diagnosis.verdict != FL_UNFINISHED && fuzz_is_plain(diagnosis.hint));
    free(current);
    current = NULL;
    return 0;
}
