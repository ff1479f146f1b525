/* Makes users and messages, and a receiver to give them to. */
#ifndef TEST_FIXTURE_H
#define TEST_FIXTURE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "usm/message_hint.h"
#include "usm/incoming.h"

enum { PACKET_MAX = 2048 };

typedef struct {
    uint8_t octets[PACKET_MAX];
    size_t len;
} packet;

static inline uk_span span_of(const packet *p)
{
    return (uk_span){p->octets, p->len};
}

packet from_hex(const char *hex);
void assert_hex(const uint8_t *octets, const char *hex);

/* From the text of a usmkitUser line. */
uk_user *make_user(const char *line);

#define HERE "this engine"
#define THERE "that engine"
#define OPS "ops SHA auth-passphrase AES priv-passphrase"

/* A field left 0 gets the usual value. */
typedef struct {
    const char *line;   /* OPS */
    const char *engine; /* HERE */
    uk_level level;     /* the highest that the line allows */
    uk_pdu_type type;   /* UK_PDU_GET */
    uk_time time;
    bool flip_reportable;
    const char *scoped_hex; /* an empty PDU of that type */
} recipe;

/* No two calls give the same octets. */
packet make_message(recipe r);

/* A receiver called HERE whose clock shows boots 5, time 1000. */
typedef struct {
    uk_receiver receiver;
    uk_policy policy;
    uk_engines engines;
    uk_replay_guard guard;
    uk_directory users;
    uk_outcome outcome;
    uint8_t plaintext[PACKET_MAX];
    char hint[UK_HINT_SIZE];
} station;

#define NOW ((uk_time){5, 1000})

int station_setup(void **state);
int station_teardown(void **state);
#define STATION_TEST(name) cmocka_unit_test_setup_teardown(name, station_setup, station_teardown)

uk_user *add_user(station *s, const char *line);
/* Returns the line's error, or NULL. */
const char *configure(station *s, const char *token, const char *text);
uk_status receive(station *s, const packet *message);
uk_status receive_new(station *s, recipe r);

/* Runs the tests on each back end, and returns the number that failed. */
int run_on_both_backends(const struct CMUnitTest *tests, size_t count);

#endif
