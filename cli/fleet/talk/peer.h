/* Asks one device a question, and judges what comes back with the daemon's own USM. */
#ifndef FL_PEER_H
#define FL_PEER_H

#include "link.h"
#include "pdu.h"
#include "usm/clock.h"
#include "usm/store/user.h"

typedef struct {
    int64_t timeout; /* in microseconds */
    unsigned retries;
    unsigned max_failures;
    uk_span context;
    uk_span context_engine; /* empty for the device's own */
} fl_manners;

enum { FL_OVERDUE_MAX = 16 };

/* Starts zeroed but for `manners` and the start of `link`. */
typedef struct {
    const fl_manners *manners;
    fl_link link;

    bool is_discovered;
    size_t engine_len;
    uint8_t engine[UK_ENGINE_MAX];
    uk_clock clock;
    int64_t round_trip;
    /* The last requests that went unanswered, so that a late answer can be told from none. */
    struct {
        uint32_t id;
        int64_t sent;
    } overdue[FL_OVERDUE_MAX];
    unsigned overdue_count;
    bool is_unsteady; /* a message was seen to be lost or late */
    /* Messages in a user's name that were refused or not answered, and the most there may be. */
    unsigned failures;
    unsigned failures_allowed;
    /* Fixed sentences, or NULL: on its clock, and on the last answer that we could not use. */
    const char *clock_fault;
    const char *oddity;
    uk_flaw flaw; /* of an answer that could not be parsed for it */

    uint8_t plaintext[FL_MESSAGE_MAX];
} fl_peer;

typedef enum {
    FL_SILENCE,
    FL_REPORT,
    FL_UNDECRYPTABLE, /* signed with our key, but not encrypted with it */
    FL_RESPONSE,      /* at the level of the request, and so proof of its keys */
} fl_answer_kind;

typedef struct {
    fl_answer_kind kind;
    bool is_authentic;
    uk_report report;
    fl_pdu response;
} fl_answer;

/* RFC 3414 section 4, with retries. The first time, it learns the engine ID and the clock. */
bool fl_discover(fl_peer *peer);

/*
 * Silence says something of a key only if the device is there and messages reach it in time. This
 * repeats discovery, which any agent must answer, and which costs no failure.
 */
typedef enum { FL_GONE, FL_UNSTEADY, FL_STEADY } fl_path;
fl_path fl_test_path(fl_peer *peer);

/* Listens for many timeouts more. A device may be slow only with what it has to decrypt. */
bool fl_hears_late_answer(fl_peer *peer);

/*
 * Sends a request once. Only if it just reads is it sent again after the device has corrected
 * our clock: a SET that was meant for one boot must not be carried into the next.
 */
void fl_ask(fl_peer *peer, uk_user *user, uk_level level, const fl_pdu *request, fl_answer *answer);

/*
 * Section 4's second step: a signed request with a clock of zero. A device that has the key
 * answers with a signed Report before it decrypts or consults its access rules, so this tests
 * the authentication key alone, and a right key leaves no failure in the device's log.
 */
void fl_ask_time(fl_peer *peer, uk_user *user, uk_level level, fl_answer *answer);

bool fl_may_ask(const fl_peer *peer);

static inline uk_span fl_engine(const fl_peer *peer)
{
    return (uk_span){peer->engine, peer->engine_len};
}

/* A GET of sysDescr.0. */
extern const fl_pdu fl_plain_request;

#endif
