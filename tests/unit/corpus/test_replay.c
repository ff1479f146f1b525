/* Replays pcaps/ on every hash kernel, and holds each message to the manifest's verdict. */
#include "fixture.h"

#include "capture/capture.h"
#include "usm/auth.h"

#include <stdio.h>
#include <stdlib.h>

/* The manifest's columns. From OK on, each lists the frames that have one verdict. */
enum {
    CAPTURE,
    CREDENTIALS,
    OK = 5,
    UNAUTHENTICATED,
    NO_CREDENTIALS,
    WRONG_DIGEST,
    DECRYPTION_ERROR,
    COLUMNS
};

enum { MESSAGE_MAX = 8192, TEXT_MAX = 8192 };

typedef struct {
    station *station;
    char *row[COLUMNS];
    size_t seen[COLUMNS];
} replay;

static FILE *open_in_corpus(const char *name)
{
    char path[TEXT_MAX];
    snprintf(path, sizeof path, CORPUS "/%s", name);
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    return file;
}

static void load_credentials(station *s, const char *name)
{
    static const char token[] = "createUser ";
    char line[TEXT_MAX];
    FILE *file = open_in_corpus(name);
    uk_directory_clear(&s->users);
    while (fgets(line, sizeof line, file))
        if (strncmp(line, token, strlen(token)) == 0)
            add_user(s, line + strlen(token));
    fclose(file);
}

/* The column for this outcome, or COLUMNS if there is none. */
static size_t verdict_of(const uk_message *msg, const uk_outcome *outcome)
{
    if (msg->level == UK_NO_AUTH)
        return UNAUTHENTICATED;
    switch (uk_status_reason(outcome->status)) {
    case UK_NOT_REFUSED:
        return outcome->status == UK_OK ? OK : COLUMNS;
    case UK_UNKNOWN_USER:
    case UK_UNSUPPORTED_LEVEL:
        return NO_CREDENTIALS;
    case UK_WRONG_DIGEST:
        return WRONG_DIGEST;
    case UK_DECRYPTION_ERROR:
        return DECRYPTION_ERROR;
    default:
        return COLUMNS;
    }
}

/* Takes the first number off a list such as "3,4,7". Gives 0 from "-" or at the end. */
static uint64_t take_frame(char **list)
{
    uint64_t frame = strtoull(*list, list, 10);
    *list += **list == ',';
    return frame;
}

static void check_signing(uk_keys *keys, const uk_message *msg)
{
    uint8_t again[MESSAGE_MAX];
    memcpy(again, msg->whole.data, msg->whole.len);
    memset(again + (msg->auth_params.data - msg->whole.data), 0, msg->auth_params.len);
    assert_true(authenticateOutgoingMsg(&keys->auth, again, msg->whole.len));
    assert_memory_equal(again, msg->whole.data, msg->whole.len);
}

static void check_message(const cap_message *found, void *context)
{
    replay *r = context;
    uint8_t plaintext[MESSAGE_MAX];
    uk_message msg;
    uk_candidates candidates = {0};
    uk_outcome outcome = {0};
    assert_int_equal(found->truncated, CAP_WHOLE);
    assert_in_range(found->octets.len, 1, MESSAGE_MAX);
    assert_int_equal(uk_message_parse(found->octets, &msg), UK_PARSED);
    uk_directory_match(&r->station->users, msg.user, msg.engine, &candidates);
    uk_process_incoming(&r->station->receiver, &msg, &candidates, plaintext, &outcome);

    size_t verdict = verdict_of(&msg, &outcome);
    if (verdict == COLUMNS || take_frame(&r->row[verdict]) != found->frame)
        fail_msg("%s with %s on %s: frame %llu has status %d, against the manifest",
                 r->row[CAPTURE], r->row[CREDENTIALS], hc_kernel(),
                 (unsigned long long)found->frame, outcome.status);
    assert_int_equal(outcome.authentic, verdict == OK || verdict == DECRYPTION_ERROR);
    if (verdict == OK) {
        assert_in_range(outcome.pdu.type, UK_PDU_GET, UK_PDU_REPORT);
        check_signing(outcome.keys, &msg);
    }
    uk_keys_release(outcome.keys);
    r->seen[verdict % COLUMNS]++;
}

static void check_row(replay *r, char *text)
{
    char path[TEXT_MAX];
    char error[CAP_ERROR_SIZE];
    assert_non_null(strchr(text, '\n'));
    for (size_t i = 0; i < COLUMNS; i++) {
        assert_non_null(text);
        r->row[i] = strsep(&text, "\t");
    }
    load_credentials(r->station, r->row[CREDENTIALS]);
    snprintf(path, sizeof path, CORPUS "/%s", r->row[CAPTURE]);
    cap_sink sink = {.on_message = check_message, .context = r};
    if (cap_read_file(path, &sink, error) != CAP_READ_ALL)
        fail_msg("%s: %s", path, error);
    for (size_t verdict = OK; verdict < COLUMNS; verdict++)
        if (take_frame(&r->row[verdict]))
            fail_msg("%s: a message in the manifest was not found", path);
}

static void check_corpus(station *s)
{
    char text[TEXT_MAX];
    replay r = {.station = s};
    FILE *manifest = open_in_corpus("manifest.tsv");
    for (bool header = true; fgets(text, sizeof text, manifest); header = false)
        if (!header)
            check_row(&r, text);
    fclose(manifest);
    for (size_t verdict = OK; verdict < COLUMNS; verdict++)
        assert_true(r.seen[verdict] > 0);
    print_message("%s: %zu messages verified and signed again\n", hc_kernel(), r.seen[OK]);
}

static void every_capture_on_every_kernel(void **state)
{
    station *s = *state;
    s->receiver = (uk_receiver){.role = UK_OBSERVER, .engines = &s->engines};
    for (size_t i = 0; hc_kernel_at(i); i++) {
        assert_true(hc_kernel_select(hc_kernel_at(i)));
        check_corpus(s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {STATION_TEST(every_capture_on_every_kernel)};
    return run_on_both_backends(tests, UK_COUNT(tests));
}
