#include "peer.h"

#include "base/memory.h"
#include "pool.h"
#include "usm/base/ber.h"
#include "usm/incoming.h"
#include "usm/outgoing.h"

#include <errno.h>

enum { SNMP_V3 = 3, MODEL_USM = 3, HEADER_MAX = 32, SENDS_MAX = 1024 };
enum { FLAG_AUTH = 1, FLAG_PRIV = 2, FLAG_REPORTABLE = 4 };
/* A path that loses one message in five each way passes this many round trips once in 1,000. */
enum { PATH_TESTS = 16 };
/* Each late answer lengthens the wait, which a device must not be able to do without end. */
enum { LATENESS_MAX = 15 * FL_SECOND, LINGER_TIMEOUTS = 15 };

const fl_pdu fl_plain_request = {
    .type = UK_PDU_GET, .count = 1, .bindings = {{.name = {9, {1, 3, 6, 1, 2, 1, 1, 1, 0}}}}};

typedef struct {
    fl_peer *peer;
    uk_user *user; /* NULL in discovery */
    uk_level level;
    uk_time time;
    const fl_pdu *request;
    /* Each send takes the next msgID, and an answer to any of them counts. */
    uint32_t first_id;
    uint32_t sends;
    fl_answer *answer;
    uint32_t tries_since; /* the one that was answered */
} exchange;

static uint32_t seconds(void)
{
    return (uint32_t)(fl_now() / FL_SECOND);
}

/* An answer is timely because it has this number, which no recorded one can have. */
static uint32_t fresh_id(void)
{
    uint32_t id = 0;
    cli_need(uk_random(&id, sizeof id) ? &id : NULL);
    return id % (INT32_MAX - SENDS_MAX) + 1;
}

static uk_span write_header(uint32_t id, uk_level level, uint8_t out[HEADER_MAX])
{
    const uint8_t flags = (uint8_t)(FLAG_REPORTABLE | (level >= UK_AUTH ? FLAG_AUTH : 0) |
                                    (level == UK_AUTH_PRIV ? FLAG_PRIV : 0));
    size_t len = uk_ber_uint31_size(id) + uk_ber_uint31_size(FL_MESSAGE_MAX) + uk_ber_size(1) +
                 uk_ber_uint31_size(MODEL_USM);
    uint8_t *at = uk_ber_write_header(uk_ber_write_uint31(out, SNMP_V3), UK_BER_SEQUENCE, len);
    at = uk_ber_write_uint31(uk_ber_write_uint31(at, id), FL_MESSAGE_MAX);
    at = uk_ber_write_uint31(uk_ber_write_octets(at, (uk_span){&flags, 1}), MODEL_USM);
    return (uk_span){out, (size_t)(at - out)};
}

static uk_span context_engine(const fl_peer *peer)
{
    return peer->manners->context_engine.len ? peer->manners->context_engine : fl_engine(peer);
}

/* Empty if OpenSSL refuses a protocol. */
static uk_span encode(exchange *x, uint8_t out[FL_MESSAGE_MAX])
{
    const fl_manners *manners = x->peer->manners;
    const uk_span none = {NULL, 0};
    uint8_t header[HEADER_MAX];
    uk_outgoing msg = {
        .header = write_header(x->first_id + x->sends++, x->level, header),
        .engine = x->user ? fl_engine(x->peer) : none,
        .time = x->time,
        .user = x->user ? x->user->is.name : none,
        .level = x->level,
        .keys = x->level >= UK_AUTH ? uk_user_keys(x->user, fl_engine(x->peer), x->level) : NULL,
    };
    msg.scoped_pdu =
        fl_pdu_encode(x->request, (long)x->first_id, x->user ? context_engine(x->peer) : none,
                      x->user ? manners->context : none, out);
    bool ok = msg.scoped_pdu.len && (msg.keys || x->level == UK_NO_AUTH) &&
              uk_generate_outgoing(&msg, out);
    uk_span whole = {out, ok ? uk_outgoing_size(&msg) : 0};
    uk_keys_release(msg.keys);
    return whole;
}

static const char *clock_fault(const fl_peer *peer, uk_time claimed, bool is_authentic)
{
    uk_time expected = uk_clock_read(&peer->clock, seconds());
    bool was_told = peer->clock.latest.boots || peer->clock.latest.time;
    if (claimed.boots == UK_TIME_MAX)
        return "its boot count is at the maximum, where USM refuses every request; give it a new "
               "engine ID and make its users again";
    if (claimed.time == UK_TIME_MAX)
        return "its engine time is at the maximum; restart it";
    /* Discovery may give zeros for both. */
    if (claimed.boots == 0 && (is_authentic || claimed.time))
        return "its boot count is 0, so it probably does not count restarts, and managers will "
               "refuse it after the next; update it";
    if (was_told && (claimed.boots < expected.boots ||
                     (claimed.boots == expected.boots && !uk_is_timely_here(expected, claimed))))
        return "its clock jumped between two answers; two devices may share this address, or its "
               "clock is faulty";
    return NULL;
}

static void set_clock(fl_peer *peer, uk_time claimed, bool is_authentic)
{
    if (peer->clock.authentic && !is_authentic)
        return;
    const char *fault = clock_fault(peer, claimed, is_authentic);
    peer->clock_fault = fault ? fault : peer->clock_fault;
    peer->clock = (uk_clock){claimed, seconds(), is_authentic};
}

static bool pass_over(const exchange *x, const char *oddity)
{
    x->peer->oddity = oddity;
    return false;
}

static bool take_discovery(const exchange *x, const uk_message *msg)
{
    fl_peer *peer = x->peer;
    uk_scoped_pdu pdu;
    if (!uk_scoped_pdu_parse(msg->data, &pdu) || !uk_pdu_is_response(pdu.type))
        return pass_over(x, "its answer to discovery is no Report");
    if (!peer->is_discovered) {
        peer->engine_len = msg->engine.len;
        uk_span_copy(peer->engine, msg->engine);
        set_clock(peer, msg->time, false);
    }
    peer->is_discovered = true;
    peer->is_unsteady |= msg->id != x->first_id;
    x->answer->kind = FL_REPORT;
    return true;
}

static bool take_pdu(const exchange *x, const uk_message *msg, const uk_scoped_pdu *pdu)
{
    fl_answer *answer = x->answer;
    if (pdu->type == UK_PDU_REPORT) {
        answer->kind = FL_REPORT;
        answer->report = uk_report_of(pdu);
        return true;
    }
    if (msg->level != x->level)
        return pass_over(x, "it answers at another security level than it was asked at");
    if (x->level >= UK_AUTH && !answer->is_authentic)
        return pass_over(x, "the MAC, user or engine ID of its answer is wrong");
    if (pdu->type != UK_PDU_RESPONSE ||
        !fl_pdu_decode(pdu, context_engine(x->peer), x->peer->manners->context, &answer->response))
        return pass_over(x, "its answer holds no well-formed Response");
    if (answer->response.id != (long)x->first_id)
        return pass_over(x, "its Response has another request ID");
    answer->kind = FL_RESPONSE;
    return true;
}

static bool take_answer(const exchange *x, const uk_message *msg)
{
    static const uk_receiver receiver = {.role = UK_OBSERVER};
    fl_peer *peer = x->peer;
    fl_answer *answer = x->answer;
    bool is_ours =
        uk_span_equal(msg->engine, fl_engine(peer)) && uk_span_equal(msg->user, x->user->is.name);
    const uk_candidates candidates = {is_ours, {x->user}};
    uk_outcome outcome;
    uk_process_incoming(&receiver, msg, &candidates, peer->plaintext, &outcome);
    uk_keys_release(outcome.keys);
    answer->is_authentic = outcome.authentic;
    if (outcome.authentic)
        set_clock(peer, msg->time, true);

    /* A Report under a key that we lack says as much as an unsigned one. */
    if (outcome.status == UK_OK || uk_scoped_pdu_parse(msg->data, &outcome.pdu)) {
        bool is_taken = take_pdu(x, msg, &outcome.pdu);
        if (answer->report == UK_REPORT_NOT_IN_TIME_WINDOW && !outcome.authentic)
            set_clock(peer, msg->time, false);
        return is_taken;
    }
    /* pysnmp signs and encrypts its Report of a wrong MAC, with the keys that we lack. */
    if (is_ours && msg->level == UK_AUTH_PRIV && x->level == UK_AUTH_PRIV &&
        (outcome.status == UK_MAC_MISMATCH || outcome.status == UK_MAC_LENGTH)) {
        answer->kind = FL_REPORT;
        answer->report = UK_REPORT_WRONG_DIGEST;
        return true;
    }
    if (!outcome.authentic || msg->level != UK_AUTH_PRIV)
        return pass_over(x, "its answer has a wrong MAC or is malformed");
    answer->kind = FL_UNDECRYPTABLE;
    return true;
}

/* It is too late to count, but shows how long to wait for the next. */
static void note_late_answer(fl_peer *peer, uint32_t id)
{
    for (size_t i = 0; i < FL_OVERDUE_MAX && i < peer->overdue_count; i++) {
        int64_t delay = fl_now() - peer->overdue[i].sent;
        if (peer->overdue[i].id != id)
            continue;
        peer->is_unsteady = true;
        if (delay > peer->round_trip)
            peer->round_trip = delay < LATENESS_MAX ? delay : LATENESS_MAX;
    }
}

static bool take(exchange *x, uk_span octets)
{
    uk_message msg;
    uk_parse_result parsed = uk_message_parse(octets, &msg);
    bool is_for_us = msg.id - x->first_id < x->sends;
    if (is_for_us && (msg.flaw == UK_LONG_ENGINE || msg.flaw == UK_CLOCK_OUT_OF_RANGE)) {
        x->peer->flaw = msg.flaw;
        return pass_over(x, msg.flaw == UK_LONG_ENGINE
                                ? "its engine ID has more than 64 octets"
                                : "its boot count or time is negative or above 2147483647");
    }
    if (parsed != UK_PARSED)
        return pass_over(x, parsed == UK_NOT_USM ? "what it sends is not SNMPv3 with USM"
                                                 : "its SNMPv3 header is malformed");
    if (!is_for_us) {
        note_late_answer(x->peer, msg.id);
        return false;
    }
    x->tries_since = x->first_id + x->sends - 1 - msg.id;
    return x->user ? take_answer(x, &msg) : take_discovery(x, &msg);
}

static int64_t patience(const fl_peer *peer)
{
    int64_t timeout = peer->manners->timeout;
    return timeout > 2 * peer->round_trip ? timeout : 2 * peer->round_trip;
}

static void send_once(exchange *x)
{
    fl_peer *peer = x->peer;
    int64_t timeout = patience(peer);
    uint8_t out[FL_MESSAGE_MAX];
    uk_span message = encode(x, out);
    *x->answer = (fl_answer){.kind = FL_SILENCE};
    if (!message.len) {
        peer->link.error = ENOTSUP;
        return;
    }
    bool is_sent = fl_link_send(&peer->link, message, timeout);
    int64_t start = fl_now();
    while (is_sent && fl_link_receive(&peer->link, start + patience(peer), &message)) {
        if (!take(x, message))
            continue;
        /* A device that is slower than the timeout answers an earlier try. */
        if (!peer->round_trip)
            peer->round_trip = fl_now() - start + 1 + x->tries_since * timeout;
        return;
    }
    *x->answer = (fl_answer){.kind = FL_SILENCE};
    if (x->user) {
        size_t slot = peer->overdue_count++ % FL_OVERDUE_MAX;
        peer->overdue[slot].id = x->first_id;
        peer->overdue[slot].sent = start;
    }
    if (peer->is_discovered)
        fl_link_rest(&peer->link, start + timeout);
}

bool fl_discover(fl_peer *peer)
{
    static const fl_pdu empty = {.type = UK_PDU_GET};
    fl_answer answer = {.kind = FL_SILENCE};
    exchange x = {peer, NULL, UK_NO_AUTH, {0, 0}, &empty, fresh_id(), 0, &answer, 0};
    while (answer.kind == FL_SILENCE && x.sends <= peer->manners->retries &&
           !fl_link_is_stopped(&peer->link))
        send_once(&x);
    return answer.kind != FL_SILENCE;
}

fl_path fl_test_path(fl_peer *peer)
{
    if (!fl_discover(peer))
        return FL_GONE;
    for (int i = 1; i < PATH_TESTS && !peer->is_unsteady; i++)
        if (!fl_discover(peer))
            peer->is_unsteady = true;
    return peer->is_unsteady ? FL_UNSTEADY : FL_STEADY;
}

bool fl_hears_late_answer(fl_peer *peer)
{
    int64_t wait = LINGER_TIMEOUTS * peer->manners->timeout;
    int64_t deadline = fl_now() + (wait < LATENESS_MAX ? wait : LATENESS_MAX);
    uk_span octets;
    uk_message msg;
    while (!peer->is_unsteady && peer->link.is_open &&
           fl_link_receive(&peer->link, deadline, &octets))
        if (uk_message_parse(octets, &msg) == UK_PARSED)
            note_late_answer(peer, msg.id);
    return peer->is_unsteady;
}

static bool is_time_report(const fl_answer *answer)
{
    return answer->kind == FL_REPORT && answer->report == UK_REPORT_NOT_IN_TIME_WINDOW;
}

void fl_ask(fl_peer *peer, uk_user *user, uk_level level, const fl_pdu *request, fl_answer *answer)
{
    for (int tries = request->type == UK_PDU_SET ? 1 : 2; tries > 0; tries--) {
        uk_time time = uk_clock_read(&peer->clock, seconds());
        send_once(&(exchange){peer, user, level, time, request, fresh_id(), 0, answer, 0});
        if (!is_time_report(answer))
            break;
    }
    if (answer->kind != FL_RESPONSE || answer->response.error == UK_AUTHORIZATION_ERROR)
        peer->failures += !fl_link_is_stopped(&peer->link);
}

void fl_ask_time(fl_peer *peer, uk_user *user, uk_level level, fl_answer *answer)
{
    send_once(&(exchange){peer, user, level, {0, 0}, &fl_plain_request, fresh_id(), 0, answer, 0});
    if (answer->kind != FL_RESPONSE && !is_time_report(answer))
        peer->failures += !fl_link_is_stopped(&peer->link);
}

bool fl_may_ask(const fl_peer *peer)
{
    return peer->failures < peer->failures_allowed && !fl_link_is_stopped(&peer->link);
}
